// Self-normalised importance sampling: every proposal, weighted by its w.
#include "core/estimator/estimator.hpp"

namespace salvage {
namespace {

std::unique_ptr<Weigher> make(const Provenance& /*provenance*/) {
  return std::make_unique<Chances>();
}

Influence influence(const RunSummary& run) { return {.w_h = 1, .centre = run.estimate}; }

}  // namespace

extern const Estimator snis_estimator{"snis",
                                      "self-normalised importance sampling",
                                      Estimator::w | Estimator::stopping,
                                      Estimator::Divisor::own_sum,
                                      make,
                                      influence};

}  // namespace salvage
