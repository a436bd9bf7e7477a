#include "core/scheme/flag_columns.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/scheme/flag_columns.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

void cut_lanes(const Draws& draws, size_t rows, Lanes& wanted, Lanes& rows_left, Lanes& kept) {
  double* const w = draws.w;
  double* const accepted = draws.accepted;
  for (size_t lane = 0; lane < lane_count; lane += width) {
    const Vec need = load(&wanted[lane]);
    const Vec room = load(&rows_left[lane]);
    // While every lane has more to go there is nothing to cut, and the flags need only be counted.
    Vec seen = zero();
    size_t j = lane;
    const double sure =
        std::min(hn::GetLane(hn::MinOfLanes(Tag(), smaller(need, room))), real(rows));
    for (; j < static_cast<size_t>(sure) * lane_count; j += lane_count)
      seen = seen + load(accepted + j);
    // The running count ignores the cut, which keeps the chain of dependent steps short.
    Vec row = splat(real(j / lane_count)), length = row, got = seen;
    for (; j < rows * lane_count; j += lane_count) {
      const Mask live = hn::And(seen < need, row < room);
      const Vec flag = load(accepted + j);
      seen = seen + flag;
      row = row + splat(1);
      got = got + hn::IfThenElseZero(live, flag);
      length = length + as_number(live);
      store(hn::IfThenElseZero(live, flag), accepted + j);
      store(hn::IfThenElseZero(live, load(w + j)), w + j);
    }
    store(need - got, &wanted[lane]);
    store(room - length, &rows_left[lane]);
    store(load(&kept[lane]) + length, &kept[lane]);
  }
}

double count_flags(const double* accepted, size_t rows) {
  Vec sum = zero();
  for (size_t j = 0; j < rows * lane_count; j += width) sum = sum + load(accepted + j);
  return hn::GetLane(hn::SumOfLanes(Tag(), sum));
}

// Under a built envelope most vectors are accepted whole. Highway's Compress is slower than this.
size_t keep_accepted(double* column, const double* accepted, size_t count) {
  size_t kept = 0;
  for (size_t j = 0; j < count; j += width) {
    if (j + width <= count && hn::AllTrue(Tag(), load(accepted + j) > zero())) {
      store(load(column + j), column + kept);
      kept += width;
      continue;
    }
    for (size_t k = j; k < std::min(j + width, count); ++k) {
      column[kept] = column[k];
      kept += static_cast<size_t>(accepted[k] > 0);
    }
  }
  return kept;
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

void cut_lanes(const Draws& draws, size_t rows, Lanes& wanted, Lanes& rows_left, Lanes& kept) {
  SALVAGE_DISPATCH(cut_lanes)(draws, rows, wanted, rows_left, kept);
}

double count_flags(const double* accepted, size_t rows) {
  return SALVAGE_DISPATCH(count_flags)(accepted, rows);
}

size_t keep_accepted(double* column, const double* accepted, size_t count) {
  return SALVAGE_DISPATCH(keep_accepted)(column, accepted, count);
}

}  // namespace salvage
#endif
