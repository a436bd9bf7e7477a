// Plain averaging of the accepted draws.
#include "core/estimator/occupancy.hpp"

namespace salvage {
namespace {

class Flags final : public Weigher {
  const double* weigh(const Tile& tile, double* /*space*/) const override { return tile.accepted; }
};

std::unique_ptr<Weigher> make(const Provenance& provenance) {
  if (provenance.design == Design::chain) return make_holding_times();
  return std::make_unique<Flags>();
}

Influence influence(const RunSummary& run) {
  return {.flag_h = 1, .centre = run.estimate, .inflation = run.n / (run.n - 1)};
}

}  // namespace

extern const Estimator ar_estimator{"ar",
                                    "the plain average of the accepted draws",
                                    Estimator::flags,
                                    Estimator::Divisor::acceptances,
                                    make,
                                    influence};

}  // namespace salvage
