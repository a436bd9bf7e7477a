#include "core/simd/lanes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/lanes.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

double total_of_rows(const double* values, size_t count, bool of_sizes) {
  const Vec dropped = splat(of_sizes ? -0.0 : 0.0);
  Lanes sums;
  for (size_t k = 0; k < lane_count; k += width) {
    Vec sum = zero();
    for (size_t j = k; j < count; j += lane_count) sum += hn::AndNot(dropped, load(values + j));
    store(sum, &sums[k]);
  }
  return lane_total(sums);
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

double column_total(const double* values, size_t count) {
  return SALVAGE_DISPATCH(total_of_rows)(values, count, false);
}

double column_size(const double* values, size_t count) {
  return SALVAGE_DISPATCH(total_of_rows)(values, count, true);
}

}  // namespace salvage
#endif
