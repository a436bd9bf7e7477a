// The estimators of Casella and Robert (1995). With k acceptances and t rejections before the last
// draw, all three rest on (1 - rho) w / [k (1 - rho) w + t rho (1 - w)].
#include "core/estimator/methods.hpp"
#include "core/estimator/sums.hpp"

namespace salvage::method {
namespace {

// The termwise conditional expectation of a flag multiplies it by k, and modified importance
// sampling by N - 1.
template <bool importance>
class Termwise final : public Weigher {
 public:
  // At rho = 1 nothing is rejected, and any rate just below gives the right weights.
  explicit Termwise(double rate) : rate_(std::min(rate, 1 - 0x1p-53)) {}

  void prepare(Run& run) override {
    for (size_t lane = 0; lane < lane_count; ++lane) {
      kept_[lane] = run.counts.earlier_accepted(lane) * (1 - rate_);
      lost_[lane] = run.counts.earlier_rejected(lane) * rate_;
      top_[lane] = importance ? (run.counts.proposals[lane] - 1) * (1 - rate_) : kept_[lane];
    }
  }

  const double* weigh(const Tile& tile, double* space) const override {
    odds_weights(tile, top_, kept_, lost_, space);
    tile.weigh_last(space);
    return space;
  }

 private:
  double rate_;
  Lanes top_{}, kept_{}, lost_{};
};

template <bool importance>
std::unique_ptr<Weigher> make(const Provenance& provenance) {
  return std::make_unique<Termwise<importance>>(provenance.acceptance_rate);
}

// The effect of the random number of rejections, per flag.
double count_effect(double spread_h, const RunSummary& run) {
  return run.acceptance_rate < 1 ? spread_h / (run.n * (1 - run.acceptance_rate)) : 0;
}

// y = w h - D A + K (A - rho)
Influence unscaled_influence(const RunSummary& run) {
  const double k = count_effect(run.spread_h, run);
  return {.w_h = 1,
          .centre = run.estimate,
          .w = run.estimate,
          .flag = k - run.estimate,
          .constant = -k * run.acceptance_rate};
}

// y = w (h - D) + K (A - rho), with h - D in K
Influence rescaled_influence(const RunSummary& run) {
  const double k = count_effect(run.spread_h - run.estimate * run.spread, run);
  return {.w_h = 1, .centre = run.estimate, .flag = k, .constant = -k * run.acceptance_rate};
}

}  // namespace

const Method termwise{{Need::w, Need::flags, Need::rate},
                      Method::Divisor::acceptances,
                      make<false>,
                      unscaled_influence};
const Method termwise_rescaled{{Need::w, Need::flags, Need::rate},
                               Method::Divisor::own_sum,
                               make<false>,
                               rescaled_influence,
                               false};
const Method modified_importance{
    {Need::w, Need::flags, Need::rate}, Method::Divisor::proposals, make<true>, unscaled_influence};

}  // namespace salvage::method
