// Plain averaging of the accepted draws.
#include "core/estimator/methods.hpp"

namespace salvage::method {
namespace {

class Flags final : public Weigher {
  const double* weigh(const Tile& tile, double* /*space*/) const override { return tile.accepted; }
};

Influence ar_influence(const RunSummary& run) {
  return {.flag_h = 1, .centre = run.estimate, .inflation = run.n / (run.n - 1)};
}

// A Poisson sum has the variance of its uncentred terms.
Influence ar_poisson_influence(const RunSummary& /*run*/) {
  return {.flag_h = 1, .least_draws = 0};
}

}  // namespace

const Method accepted_mean{{Need::flags}, Method::Divisor::acceptances, plain<Flags>, ar_influence};
const Method thinned_sum{
    {Need::flags}, Method::Divisor::acceptances, plain<Flags>, ar_poisson_influence};

}  // namespace salvage::method
