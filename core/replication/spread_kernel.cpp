#include "core/replication/spread_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/replication/spread_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/compress-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

Spread sums_of_spread(const double* v, const double* d, size_t count, Picked& picked) {
  const Vec upper_floor = splat(picked.floors[0]), lower_ceiling = splat(-picked.floors[1]);
  auto [upper, lower] = picked.values;
  RowVecs weights = all_of<in_a_row>(zero());
  RowVecs weight_squares = weights, squares = weights, fourths = weights;
  Vec counted = zero();
  for (size_t row = 0; row < count; row += lane_count) {
    SALVAGE_UNROLLED (c, in_a_row) {
      const Vec weight = load(v + row + c * width);
      const Mask is_void = weight == zero();
      const Vec deviation = hn::IfThenZeroElse(is_void, load(d + row + c * width));
      const Vec weighed = weight * deviation, term = weighed * deviation;
      weights[c] += weight;
      weight_squares[c] = fused(weight, weight, weight_squares[c]);
      squares[c] += term;
      fourths[c] = fused(term, term, fourths[c]);
      counted += hn::IfThenZeroElse(is_void, splat(1));
      const Mask is_high = weighed > upper_floor, is_low = weighed < lower_ceiling;
      // Once the floors have risen, few are picked.
      if (hn::AllFalse(Tag(), hn::Or(is_high, is_low))) continue;
      upper += store_chosen(weighed, hn::AndNot(is_void, is_high), upper);
      lower += store_chosen(hn::Neg(weighed), hn::AndNot(is_void, is_low), lower);
    }
  }
  picked.counts = {static_cast<size_t>(upper - picked.values[0]),
                   static_cast<size_t>(lower - picked.values[1])};
  return {lane_total(lanes_of(weights)), lane_total(lanes_of(weight_squares)),
          lane_total(lanes_of(squares)), lane_total(lanes_of(fourths)),
          hn::GetLane(hn::SumOfLanes(Tag(), counted))};
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

Spread sums_of_spread(const double* v, const double* d, size_t count, Picked& picked) {
  return SALVAGE_DISPATCH(sums_of_spread)(v, d, count, picked);
}

}  // namespace salvage
#endif
