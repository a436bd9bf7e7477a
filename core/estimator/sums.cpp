#include "core/estimator/sums.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/estimator/sums.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

void odds_weights(const Tile& tile, const Lanes& top, const Lanes& kept, const Lanes& lost,
                  double* out) {
  const double* const w = tile.w;
  const size_t size = tile.size();
  for (size_t lane = 0; lane < lane_count; lane += width) {
    const Vec a = load(&top[lane]), b = load(&kept[lane]), c = load(&lost[lane]);
    for (size_t j = lane; j < size; j += lane_count) {
      const Vec chance = load(w + j);
      const Vec above = a * chance;
      store(hn::IfThenElseZero(above > zero(), above / (b * chance + c * (splat(1) - chance))),
            out + j);
    }
  }
}

void spread_weights(const Tile& tile, double* out) {
  for (size_t j = 0; j < tile.size(); j += width) {
    store(load(tile.w + j) * (splat(1) - load(tile.w + j)), out + j);
  }
}

// Several functions at a time, whose additions can overlap.
template <size_t count>
HWY_INLINE void sum_group(const double* v, const double* const* h, size_t size, Lanes* sums,
                          Lanes& weights) {
  std::array<const double*, count> columns;
  std::copy_n(h, count, columns.begin());
  for (size_t lane = 0; lane < lane_count; lane += width) {
    std::array<Vec, count> sum;
    sum.fill(zero());
    Vec total = zero();
    for (size_t j = lane; j < size; j += lane_count) {
      const Vec weight = load(v + j);
      const Mask is_zero = weight == zero();
      total = total + weight;
#pragma GCC unroll 4
      for (size_t k = 0; k < count; ++k)
        sum[k] = hn::IfThenElse(is_zero, sum[k], fused(weight, load(columns[k] + j), sum[k]));
    }
#pragma GCC unroll 4
    for (size_t k = 0; k < count; ++k) store(sum[k], &sums[k][lane]);
    store(total, &weights[lane]);
  }
}

void weighted_sums(const double* v, const double* const* h, size_t count, size_t rows,
                   Lanes* sums) {
  const size_t size = rows * lane_count;
  size_t k = 0;
  for (; count - k > 4; k += 4) sum_group<4>(v, h + k, size, sums + k, sums[count]);
  switch (count - k) {
    case 4: return sum_group<4>(v, h + k, size, sums + k, sums[count]);
    case 3: return sum_group<3>(v, h + k, size, sums + k, sums[count]);
    case 2: return sum_group<2>(v, h + k, size, sums + k, sums[count]);
    default: return sum_group<1>(v, h + k, size, sums + k, sums[count]);
  }
}

void divide_all(Lanes* values, size_t count, const Lanes& divisor) {
  for (size_t lane = 0; lane < lane_count; lane += width) {
    for (size_t k = 0; k < count; ++k)
      store(load(&values[k][lane]) / load(&divisor[lane]), &values[k][lane]);
  }
}

bool store_errors(const Lanes& values, double centre, double* out) {
  bool finite = true;
  for (size_t lane = 0; lane < lane_count; lane += width) {
    store(load(&values[lane]) - splat(centre), out + lane);
    finite &= hn::AllTrue(Tag(), hn::Abs(load(&values[lane])) < splat(infinity));
  }
  return finite;
}

void influence_squares(const Tile& tile, const double* h, const std::array<Lanes, 6>& of,
                       Lanes& sums) {
  for (size_t lane = 0; lane < lane_count; lane += width) {
    const Vec w_h = load(&of[0][lane]), flag_h = load(&of[1][lane]), centre = load(&of[2][lane]);
    const Vec by_w = load(&of[3][lane]), by_flag = load(&of[4][lane]),
              constant = load(&of[5][lane]);
    const Vec live_rows = load(&tile.live_rows[lane]);
    Vec sum = zero(), row = zero();
    for (size_t j = lane; j < tile.size(); j += lane_count, row = row + splat(1)) {
      const Vec w = load(tile.w + j), flag = load(tile.accepted + j);
      const Vec weight = w_h * w + flag_h * flag;
      const Vec y = hn::IfThenZeroElse(weight == zero(), weight * (load(h + j) - centre)) +
                    (by_w * w + by_flag * flag + constant);
      sum = sum + hn::IfThenElseZero(row < live_rows, y * y);
    }
    store(sum, &sums[lane]);
  }
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

void odds_weights(const Tile& tile, const Lanes& top, const Lanes& kept, const Lanes& lost,
                  double* out) {
  SALVAGE_DISPATCH(odds_weights)(tile, top, kept, lost, out);
}

void spread_weights(const Tile& tile, double* out) { SALVAGE_DISPATCH(spread_weights)(tile, out); }

void weighted_sums(const double* v, const double* const* h, size_t count, size_t rows,
                   Lanes* sums) {
  SALVAGE_DISPATCH(weighted_sums)(v, h, count, rows, sums);
}

void divide_all(Lanes* values, size_t count, const Lanes& divisor) {
  SALVAGE_DISPATCH(divide_all)(values, count, divisor);
}

bool store_errors(const Lanes& values, double centre, double* out) {
  return SALVAGE_DISPATCH(store_errors)(values, centre, out);
}

Lanes influence_squares(const Tile& tile, const double* h,
                        const std::array<Influence, lane_count>& of) {
  std::array<Lanes, 6> coefficients;
  for (size_t lane = 0; lane < lane_count; ++lane) {
    const Influence& y = of[lane];
    const std::array values{y.w_h, y.flag_h, y.centre, y.w, y.flag, y.constant};
    for (size_t k = 0; k < values.size(); ++k) coefficients[k][lane] = values[k];
  }
  Lanes sums;
  SALVAGE_DISPATCH(influence_squares)(tile, h, coefficients, sums);
  return sums;
}

}  // namespace salvage
#endif
