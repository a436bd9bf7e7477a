#include "core/estimator/cv_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/estimator/cv_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

HWY_INLINE Vec four_from(const double* x) {
  return (load(x) + load(x + 1)) + (load(x + 2) + load(x + 3));
}

// Along a run, a running sum at one entry is that at the entry a row earlier, plus the eight values
// between them. So each lane keeps its own, and no path needs a shuffle. The vectors of a row share
// their sums of four.
template <bool along>
HWY_INLINE RowVecs steps_from(const double* x) {
  RowVecs steps;
  SALVAGE_UNROLLED (c, in_a_row)
    steps[c] =
        along ? four_from(x + c * width) + four_from(x + c * width + 4) : load(x + c * width);
  return steps;
}

template <bool along>
HWY_INLINE void shares_down(const Tile& tile, double w_before, double* r) {
  const double* const w = tile.w;
  const double* const accepted = tile.accepted;
  const size_t size = tile.size();
  std::array<double, 2 * lane_count> start{};  // the first row, after zeros
  if (along) std::copy_n(w, lane_count, start.begin() + lane_count - 1);
  RowVecs sums = all_of<in_a_row>(splat(w_before));
  for (size_t row = 0; row < size; row += lane_count) {
    const RowVecs steps = steps_from<along>(!along     ? w + row
                                            : row == 0 ? start.data()
                                                       : w + row + 1 - lane_count);
    SALVAGE_UNROLLED (c, in_a_row) {
      const size_t j = row + c * width;
      sums[c] += steps[c];
      store(hn::IfThenElseZero(sums[c] > zero(), (load(accepted + j) - load(w + j)) / sums[c]),
            r + j);
    }
  }
}

template <bool along>
HWY_INLINE void weights_up(const Tile& tile, double r_after, const double* r, double* out) {
  const double* const w = tile.w;
  RowVecs sums = all_of<in_a_row>(splat(1 + r_after));
  for (size_t row = tile.size(); row > 0;) {
    row -= lane_count;
    const RowVecs steps = steps_from<along>(r + row);
    SALVAGE_UNROLLED (c, in_a_row) {
      sums[c] += steps[c];
      store(load(w + row + c * width) * sums[c], out + row + c * width);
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
