#include "core/stats/paired_moments.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/stats/moments_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

// x - centre, and 0 beyond the last value.
HWY_INLINE Vec deviation(const double* x, size_t j, size_t count, Vec centre) {
  const Vec all = load(x + j) - centre;
  return j + width <= count ? all : hn::IfThenElseZero(hn::FirstN(Tag(), count - j), all);
}

void moments_of(const double* x, size_t count, Moments& out) {
  std::array<Lanes, 3> sums;
  for (size_t lane = 0; lane < lane_count; lane += width) {
    // Offsets from the first value keep the sum small.
    const Vec first = splat(x[0]);
    Vec sum = zero(), low = first, high = first;
    for (size_t j = lane; j < count; j += lane_count) {
      const Vec value = j + width <= count
                            ? load(x + j)
                            : hn::IfThenElse(hn::FirstN(Tag(), count - j), load(x + j), first);
      sum = sum + (value - first);
      low = hn::Min(low, value);
      high = hn::Max(high, value);
    }
    store(sum, &sums[0][lane]);
    store(low + zero(), &sums[1][lane]);  // the paths differ on the sign of a zero
    store(high + zero(), &sums[2][lane]);
  }
  out = {.count = count,
         .mean = x[0] + lane_total(sums[0]) / real(count),
         .min = *std::min_element(sums[1].begin(), sums[1].end()),
         .max = *std::max_element(sums[2].begin(), sums[2].end())};
  for (size_t lane = 0; lane < lane_count; lane += width) {
    Vec m2 = zero(), m3 = zero(), m4 = zero();
    for (size_t j = lane; j < count; j += lane_count) {
      const Vec a = deviation(x, j, count, splat(out.mean)), aa = a * a;
      m2 = m2 + aa, m3 = m3 + aa * a, m4 = m4 + aa * aa;
    }
    store(m2, &sums[0][lane]), store(m3, &sums[1][lane]), store(m4, &sums[2][lane]);
  }
  out.m2 = lane_total(sums[0]), out.m3 = lane_total(sums[1]), out.m4 = lane_total(sums[2]);
}

void joint_sums(const double* x, const double* y, PairedMoments& out) {
  const size_t count = out.x.count;
  std::array<Lanes, 4> sums;
  for (size_t lane = 0; lane < lane_count; lane += width) {
    Vec xy = zero(), xxy = zero(), xyy = zero(), xxyy = zero();
    for (size_t j = lane; j < count; j += lane_count) {
      const Vec a = deviation(x, j, count, splat(out.x.mean)),
                b = deviation(y, j, count, splat(out.y.mean)), ab = a * b;
      xy = xy + ab, xxy = xxy + ab * a, xyy = xyy + ab * b, xxyy = xxyy + ab * ab;
    }
    store(xy, &sums[0][lane]), store(xxy, &sums[1][lane]), store(xyy, &sums[2][lane]),
        store(xxyy, &sums[3][lane]);
  }
  out.xy = lane_total(sums[0]), out.xxy = lane_total(sums[1]), out.xyy = lane_total(sums[2]),
  out.xxyy = lane_total(sums[3]);
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

Moments moments_of(const double* x, size_t count) {
  Moments moments;
  if (count > 0) SALVAGE_DISPATCH(moments_of)(x, count, moments);
  return moments;
}

PairedMoments PairedMoments::of(const double* x, const double* y, const Moments& of_y) {
  if (x == y) return {of_y, of_y, of_y.m2, of_y.m3, of_y.m3, of_y.m4};
  PairedMoments moments{moments_of(x, of_y.count), of_y};
  SALVAGE_DISPATCH(joint_sums)(x, y, moments);
  return moments;
}

}  // namespace salvage
#endif
