// As in Floyd and Rivest's selection, a sample gives a value that is likely just below the least
// one wanted. What is not above it goes with no branch, which leaves little to std::nth_element.
#include "core/stats/largest.hpp"

#include "core/simd/scratch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/stats/largest.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/compress-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

size_t copy_above(std::span<const double> values, double floor, double* out) {
  size_t kept = 0, j = 0;
  for (; j + width <= values.size(); j += width)
    kept += store_chosen(load(&values[j]), load(&values[j]) > splat(floor), out + kept);
  for (const double x : values.subspan(j)) {
    if (x > floor) out[kept++] = x;
  }
  return kept;
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {
namespace {

constexpr size_t sample_size = 128;

double nth_largest(std::span<double> values, size_t n) {
  const auto nth = values.begin() + static_cast<std::ptrdiff_t>(n - 1);
  std::nth_element(values.begin(), nth, values.end(), std::greater<>());
  return *nth;
}

// Those that are sure to hold the largest, at the front.
std::span<double> thinned(std::span<double> values, size_t size) {
  const double expected = real(sample_size * size) / real(values.size());
  const auto rank = static_cast<size_t>(expected + 2 * std::sqrt(expected)) + 2;
  if (values.size() < 4 * sample_size || rank > sample_size / 2) return values;
  std::array<double, sample_size> sample;
  for (size_t k = 0; k < sample_size; ++k) sample[k] = values[k * values.size() / sample_size];
  const Scratch above(1, values.size());
  const size_t count = SALVAGE_DISPATCH(copy_above)(values, nth_largest(sample, rank), above[0]);
  if (count < size) return values;
  std::copy_n(above[0], count, values.data());
  return values.first(count);
}

}  // namespace

double largest_first(std::span<double> values, size_t size) {
  return values.size() <= size ? -infinity : nth_largest(thinned(values, size), size);
}

}  // namespace salvage
#endif
