#include "core/estimator/cv_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/estimator/cv_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

// Along a run, a running sum at one entry is that at the entry a row earlier, plus the eight values
// between them. So each lane keeps its own, and no path needs a shuffle.
HWY_INLINE Vec eight_from(const double* x) {
  return ((load(x) + load(x + 1)) + (load(x + 2) + load(x + 3))) +
         ((load(x + 4) + load(x + 5)) + (load(x + 6) + load(x + 7)));
}

template <bool along>
HWY_INLINE void shares_down(const Tile& tile, double w_before, double* r) {
  const double* const w = tile.w;
  const double* const accepted = tile.accepted;
  const size_t size = tile.size();
  std::array<double, 2 * lane_count> start{};  // the first row, after zeros
  if (along) std::copy_n(w, lane_count, start.begin() + lane_count - 1);
  for (size_t lane = 0; lane < lane_count; lane += width) {
    Vec sum = splat(w_before);
    for (size_t j = lane; j < size; j += lane_count) {
      const Vec chance = load(w + j);
      sum =
          sum + (along ? eight_from(j < lane_count ? &start[j] : w + j + 1 - lane_count) : chance);
      store(hn::IfThenElseZero(sum > zero(), (load(accepted + j) - chance) / sum), r + j);
    }
  }
}

template <bool along>
HWY_INLINE void weights_up(const Tile& tile, double r_after, const double* r, double* out) {
  const double* const w = tile.w;
  for (size_t lane = 0; lane < lane_count; lane += width) {
    Vec sum = splat(1 + r_after);
    for (size_t row = tile.rows; row-- > 0;) {
      const size_t j = row * lane_count + lane;
      sum = sum + (along ? eight_from(r + j) : load(r + j));
      store(load(w + j) * sum, out + j);
    }
  }
}

void excess_shares(const Tile& tile, Layout layout, double w_before, double* r) {
  if (layout == Layout::along) return shares_down<true>(tile, w_before, r);
  shares_down<false>(tile, w_before, r);
}

void controlled_weights(const Tile& tile, Layout layout, double r_after, const double* r,
                        double* out) {
  if (layout == Layout::along) return weights_up<true>(tile, r_after, r, out);
  weights_up<false>(tile, r_after, r, out);
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

void excess_shares(const Tile& tile, Layout layout, double w_before, double* r) {
  SALVAGE_DISPATCH(excess_shares)(tile, layout, w_before, r);
}

void controlled_weights(const Tile& tile, Layout layout, double r_after, const double* r,
                        double* out) {
  SALVAGE_DISPATCH(controlled_weights)(tile, layout, r_after, r, out);
}

}  // namespace salvage
#endif
