#include "core/scheme/flag_columns.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/scheme/flag_columns.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/compress-inl.hpp"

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
    for (; j + 3 * lane_count < static_cast<size_t>(sure) * lane_count; j += 4 * lane_count) {
      const double* const flags = accepted + j;
      seen += (load(flags) + load(flags + lane_count)) +
              (load(flags + 2 * lane_count) + load(flags + 3 * lane_count));
    }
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
  Vecs<2> sums = all_of<2>(zero());
  size_t j = 0;
  for (; j + 2 * width <= rows * lane_count; j += 2 * width) {
    SALVAGE_UNROLLED (c, 2) sums[c] += load(accepted + j + c * width);
  }
  if (j < rows * lane_count) sums[0] += load(accepted + j);
  return hn::GetLane(hn::SumOfLanes(Tag(), sums[0] + sums[1]));
}

size_t keep_accepted(double* column, const double* accepted, size_t count) {
  size_t kept = 0, j = 0;
  for (; j + width <= count; j += width)
    kept += store_chosen(load(column + j), load(accepted + j) > zero(), column + kept);
  for (; j < count; ++j) {
    if (accepted[j] > 0) column[kept++] = column[j];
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
