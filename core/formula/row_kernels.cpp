#include "core/formula/row_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/formula/row_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/series-inl.hpp"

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

// log(1 + e^t) = max(t, 0) + log(1 + e^-|t|), and a batch of factors up to 2 cannot overflow.
double softplus_total(const double* t, size_t count) {
  constexpr double negligible = -50;  // beside 1
  Lanes sums;
  Lanes products;
  for (size_t lane = 0; lane < lane_count; lane += width) {
    Vec sum = zero();
    Vec product = splat(1);
    for (size_t j = lane; j < count; j += lane_count) {
      sum = sum + larger(load(t + j), zero());
      const Vecs<1> exponent{larger(splat(negligible), hn::Neg(hn::Abs(load(t + j))))};
      product = fused(product, series_exp(exponent)[0], product);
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
