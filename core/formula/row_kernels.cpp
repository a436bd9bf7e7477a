#include "core/formula/row_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/formula/row_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

// Several vectors at a time, whose chains of additions can overlap.
template <size_t vectors>
HWY_INLINE size_t combine_from(size_t j, double start, std::span<const double> factors,
                               const double* const* columns, size_t count, double* out) {
  for (; j + vectors * width <= count; j += vectors * width) {
    std::array<Vec, vectors> sums;
    sums.fill(splat(start));
    for (size_t k = 0; k < factors.size(); ++k) {
      const Vec factor = splat(factors[k]);
#pragma GCC unroll 8
      for (size_t v = 0; v < vectors; ++v)
        sums[v] = fused(factor, load(columns[k] + j + v * width), sums[v]);
    }
#pragma GCC unroll 8
    for (size_t v = 0; v < vectors; ++v) store(sums[v], out + j + v * width);
  }
  return j;
}

void linear_combination(double start, std::span<const double> factors, const double* const* columns,
                        size_t count, double* out) {
  size_t done = combine_from<8>(0, start, factors, columns, count, out);
  done = combine_from<3>(done, start, factors, columns, count, out);
  combine_from<1>(done, start, factors, columns, count, out);
}

// e^x for x <= 0, to be added to 1: so it need not underflow, and SLEEF's call would take most of
// the loop's time. It is 2^k times Taylor's series in x - k log 2, to 2e-16.
HWY_INLINE Vec small_exp(Vec x) {
  constexpr double negligible = -50, rounder = 0x1.8p52 + 1023, ln2_rest = 2.3190468138462996e-17;
  constexpr std::array even{1 / 479001600.0, 1 / 3628800.0, 1 / 40320.0, 1 / 720.0,
                            1 / 24.0,        1 / 2.0,       1.0};
  constexpr std::array odd{1 / 39916800.0, 1 / 362880.0, 1 / 5040.0, 1 / 120.0, 1 / 6.0, 1.0};
  x = larger(splat(negligible), x);
  const Vec shifted = fused(x, splat(std::numbers::log2e), splat(rounder));
  const Vec k = shifted - splat(rounder);
  const Vec rest = fused(k, splat(-ln2_rest), fused(k, splat(-std::numbers::ln2), x));
  return fused(polynomial(odd, rest * rest), rest, polynomial(even, rest * rest)) *
         hn::BitCast(Tag(), hn::ShiftLeft<52>(hn::BitCast(hn::RebindToUnsigned<Tag>(), shifted)));
}

// log(1 + e^t) = max(t, 0) + log(1 + e^-|t|), and a batch of factors up to 2 cannot overflow.
double softplus_total(const double* t, size_t count) {
  Lanes sums;
  Lanes products;
  for (size_t lane = 0; lane < lane_count; lane += width) {
    Vec sum = zero();
    Vec product = splat(1);
    for (size_t j = lane; j < count; j += lane_count) {
      sum = sum + larger(load(t + j), zero());
      product = fused(product, small_exp(hn::Neg(hn::Abs(load(t + j)))), product);
    }
    store(sum, &sums[lane]);
    store(product, &products[lane]);
  }
  double whole = 1;
  for (const double product : products) whole *= product;
  return lane_total(sums) + hn::GetLane(vector_log(splat(whole)));
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

void linear_combination(double start, std::span<const double> factors, const double* const* columns,
                        size_t count, double* out) {
  SALVAGE_DISPATCH(linear_combination)(start, factors, columns, count, out);
}

double softplus_total(const double* t, size_t count) {
  return SALVAGE_DISPATCH(softplus_total)(t, count);
}

}  // namespace salvage
#endif
