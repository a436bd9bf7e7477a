#include "core/stats/paired_moments.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/stats/moments_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

HWY_INLINE Mask is_within(size_t j, size_t count) {
  return hn::FirstN(Tag(), std::min(width, count - j));
}

// Count, mean and range. Offsets from the first value keep the sum small.
HWY_INLINE Moments first_pass(const double* x, size_t count) {
  Lanes sums, lows, highs;
  for (size_t lane = 0; lane < lane_count; lane += width) {
    const Vec first = splat(x[0]);
    Vec sum = zero(), low = first, high = first;
    for (size_t j = lane; j < count; j += lane_count) {
      const Vec value = hn::IfThenElse(is_within(j, count), load(x + j), first);
      sum = sum + (value - first);
      low = smaller(low, value);
      high = larger(high, value);
    }
    store(sum, &sums[lane]);
    store(low, &lows[lane]);
    store(high, &highs[lane]);
  }
  return {.count = count,
          .mean = x[0] + lane_total(sums) / real(count),
          .min = *std::min_element(lows.begin(), lows.end()),
          .max = *std::max_element(highs.begin(), highs.end())};
}

void paired_moments(const double* x, const double* y, size_t count, PairedMoments& out) {
  out.x = first_pass(x, count);
  out.y = first_pass(y, count);
  std::array<Lanes, 10> sums;
  for (size_t lane = 0; lane < lane_count; lane += width) {
    std::array<Vec, 10> sum;
    sum.fill(zero());
    for (size_t j = lane; j < count; j += lane_count) {
      const Vec a = hn::IfThenElseZero(is_within(j, count), load(x + j) - splat(out.x.mean));
      const Vec b = hn::IfThenElseZero(is_within(j, count), load(y + j) - splat(out.y.mean));
      const Vec aa = a * a, bb = b * b;
      const std::array terms{aa,      aa * a, aa * aa, bb,     bb * b,
                             bb * bb, a * b,  aa * b,  a * bb, aa * bb};
#pragma GCC unroll 10
      for (size_t k = 0; k < sum.size(); ++k) sum[k] = sum[k] + terms[k];
    }
    for (size_t k = 0; k < sum.size(); ++k) store(sum[k], &sums[k][lane]);
  }
  const std::array fields{&out.x.m2, &out.x.m3, &out.x.m4, &out.y.m2, &out.y.m3,
                          &out.y.m4, &out.xy,   &out.xxy,  &out.xyy,  &out.xxyy};
  for (size_t k = 0; k < sums.size(); ++k) *fields[k] = lane_total(sums[k]);
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

PairedMoments PairedMoments::of(const double* x, const double* y, size_t count) {
  PairedMoments moments;
  if (count > 0) SALVAGE_DISPATCH(paired_moments)(x, y, count, moments);
  return moments;
}

}  // namespace salvage
#endif
