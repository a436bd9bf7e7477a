#include "core/simd/lanes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/lanes.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

double total_of_rows(const double* values, size_t count, bool of_sizes) {
  const Vec dropped = splat(of_sizes ? -0.0 : 0.0);
  RowVecs sums = all_of<in_a_row>(zero());
  for (size_t row = 0; row < count; row += lane_count) {
    SALVAGE_UNROLLED (c, in_a_row) sums[c] += hn::AndNot(dropped, load(values + row + c * width));
  }
  return lane_total(lanes_of(sums));
}

bool rows_are_within(const double* values, size_t count, double lower, double upper) {
  Mask holds = hn::FirstN(Tag(), width);
  for (size_t row = 0; row < count; row += lane_count) {
    SALVAGE_UNROLLED (c, in_a_row) {
      const Vec x = load(values + row + c * width);
      holds = hn::And(holds, hn::And(splat(lower) <= x, x <= splat(upper)));
    }
  }
  return hn::AllTrue(Tag(), holds);
}

void widen_rows(const std::uint8_t* bytes, size_t count, double* out) {
  const hn::Rebind<std::uint8_t, Tag> narrow;
  const hn::Rebind<std::int32_t, Tag> middle;
  for (size_t j = 0; j < count; j += width)
    store(hn::PromoteTo(Tag(), hn::PromoteTo(middle, hn::LoadU(narrow, bytes + j))), out + j);
}

void interleave_columns(std::span<const double* const> columns, size_t count, double* out) {
  size_t done = 0;
  for (; columns.size() == 2 && done + width <= count; done += width)
    hn::StoreInterleaved2(load(columns[0] + done), load(columns[1] + done), Tag(), out + 2 * done);
  for (size_t k = 0; k < columns.size(); ++k) {
    for (size_t j = done; j < count; ++j) out[j * columns.size() + k] = columns[k][j];
  }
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

bool are_within(const double* values, size_t count, double lower, double upper) {
  return SALVAGE_DISPATCH(rows_are_within)(values, count, lower, upper);
}

void widen(const std::uint8_t* bytes, size_t count, double* out) {
  SALVAGE_DISPATCH(widen_rows)(bytes, count, out);
}

void interleave(std::span<const double* const> columns, size_t count, double* out) {
  SALVAGE_DISPATCH(interleave_columns)(columns, count, out);
}

}  // namespace salvage
#endif
