// A martingale control variate. With c_i the snis estimate from the first i proposals, it is the
// sum of w_i h_i + (A_i - w_i) c_i, over n. Since c_i is the sum of w_j h_j / W_i over j <= i,
// where W_i = w_1 + ... + w_i, draw j has the weight w_j (1 + sum over i >= j of (A_i - w_i) /
// W_i).
#include "core/estimator/cv_kernel.hpp"
#include "core/estimator/methods.hpp"
#include "core/simd/scratch.hpp"

namespace salvage::method {
namespace {

class Controlled final : public Weigher {
 public:
  void prepare(Run& run) override {
    layout_ = run.layout;
    if (layout_ == Layout::across) return;
    surroundings_.clear();
    double w_before = 0;
    run.read([&](const Tile& tile) {
      surroundings_.push_back({w_before, 0});
      if (tile.number > 0) {
        const Scratch r(1, tile.size());
        excess_shares(tile, layout_, w_before, r[0]);
        surroundings_[tile.number - 1].r_after = column_total(r[0], tile.size());
      }
      w_before += column_total(tile.w, tile.size());
    });
    for (size_t k = surroundings_.size(); k-- > 1;)
      surroundings_[k - 1].r_after += surroundings_[k].r_after;
  }

  const double* weigh(const Tile& tile, double* space) const override {
    if (layout_ == Layout::across) {
      excess_shares(tile, layout_, 0, space);
      controlled_weights(tile, layout_, 0, space, space);
      return space;
    }
    const Surroundings around = surroundings_[tile.number];
    const Scratch r(1, tile.size() + lane_count);
    excess_shares(tile, layout_, around.w_before, r[0]);
    std::fill_n(r[0] + tile.size(), lane_count, 0.0);
    controlled_weights(tile, layout_, around.r_after, r[0], space);
    return space;
  }

 private:
  // What the other tiles of its run add to a tile's two running sums.
  struct Surroundings {
    double w_before = 0, r_after = 0;
  };

  Layout layout_ = Layout::across;
  std::vector<Surroundings> surroundings_;
};

Influence cv_influence(const RunSummary& run) { return {.w_h = 1, .centre = run.estimate}; }

// A Poisson sum has the variance of its uncentred terms, w h + (A - w) c. The weights sum to the
// number of points kept.
Influence cv_poisson_influence(const RunSummary& run) {
  const double c = run.weight < 0.5 ? 0 : run.estimate * run.n / run.weight;
  return {.w_h = 1, .w = -c, .flag = c, .least_draws = 0};
}

}  // namespace

const Method controlled_mean{
    {Need::w, Need::flags}, Method::Divisor::acceptances, plain<Controlled>, cv_influence};
const Method controlled_sum{
    {Need::w, Need::flags}, Method::Divisor::acceptances, plain<Controlled>, cv_poisson_influence};

}  // namespace salvage::method
