// The exact Rao-Blackwell estimator: each flag is replaced by its mean, given all the proposals.
#include "core/estimator/methods.hpp"
#include "core/estimator/rb_contour.hpp"
#include "core/estimator/rb_recursion.hpp"
#include "core/estimator/tile_list.hpp"
#include "core/simd/scratch.hpp"

namespace salvage::method {
namespace {

// For a run that stops at its n-th acceptance, the earlier flags are known to sum to n - 1.
class GivenTheCount final : public Weigher {
 public:
  void prepare(Run& run) override {
    run_ = &run;
    if (run.layout == Layout::along) contour_.prepare(run);
  }

  const double* weigh(const Tile& tile, double* space) const override {
    if (run_->layout == Layout::along) {
      contour_.weigh(tile, space);
    } else {
      weigh_lanes(tile, space);
    }
    tile.weigh_last(space);
    return space;
  }

 private:
  void weigh_lanes(const Tile& tile, double* space) const {
    const auto k = static_cast<size_t>(run_->counts.earlier_accepted(0));
    if (k == 0) return std::fill(space, space + tile.size(), 0.0);
    std::copy_n(tile.w, tile.size(), space);
    for (const size_t last : tile.last) {
      if (last != Tile::absent) space[last] = 0;
    }
    const std::array<bool, lane_count> done =
        recursion_weights(space, tile.rows, k, run_->complete);
    for (size_t lane = 0; lane < lane_count; ++lane) {
      if (run_->complete[lane] && !done[lane]) weigh_alone(tile, lane, space);
    }
  }

  static void weigh_alone(const Tile& tile, size_t lane, double* space) {
    const auto length = static_cast<size_t>(tile.live_rows[lane]);
    const Scratch columns(3, length);
    for (size_t row = 0; row < length; ++row) {
      columns[0][row] = tile.w[row * lane_count + lane];
      columns[1][row] = tile.accepted[row * lane_count + lane];
    }
    TileList alone({columns[0], columns[1]}, length);
    ContourWeights contour;
    contour.prepare(alone);
    contour.weigh(alone.tiles().at(0), columns[2]);
    for (size_t row = 0; row < length; ++row) space[row * lane_count + lane] = columns[2][row];
  }

  const Run* run_ = nullptr;
  ContourWeights contour_;
};

// y = w (h - D) + (c - D)(A - w), where c is the mean of h under the weights w (1 - w)
Influence rb_influence(const RunSummary& run) {
  if (run.rejected == 0) return accepted_mean.influence(run);  // it is ar then
  const double gap = run.spread > 0 ? run.spread_h / run.spread - run.estimate : 0;
  return {.w_h = 1, .centre = run.estimate, .w = -gap, .flag = gap};
}

// A Poisson sum has the variance of its uncentred terms. That of ar's is an upper bound.
Influence rb_poisson_influence(const RunSummary& run) {
  return run.rejected == 0 ? thinned_sum.influence(run) : Influence{.w_h = 1, .least_draws = 0};
}

}  // namespace

const Method given_the_count{{Need::w, Need::flags, Need::conditioning},
                             Method::Divisor::acceptances,
                             plain<GivenTheCount>,
                             rb_influence};

// With no count to condition on, the mean of a flag is its w.
const Method weighted_sum{{Need::w, Need::flags, Need::conditioning},
                          Method::Divisor::acceptances,
                          plain<Chances>,
                          rb_poisson_influence};

}  // namespace salvage::method
