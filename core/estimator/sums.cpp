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

// Several sets of weights and several functions at a time, whose additions can overlap. A weight
// of zero changes no sum unless its h is not finite, so only then is it looked for. Returns whether
// the sums are finite.
template <size_t sets, size_t functions, bool skips_zeros>
HWY_INLINE bool sum_block(const double* const* v, const double* const* h, size_t size, Lanes* sums,
                          Lanes* totals, size_t stride) {
  Vec spoiled = zero();
  for (size_t lane = 0; lane < lane_count; lane += width) {
    std::array<Vecs<functions>, sets> sum;
    Vecs<sets> total = all_of<sets>(zero());
    SALVAGE_UNROLLED (e, sets) sum[e] = all_of<functions>(zero());
    for (size_t j = lane; j < size; j += lane_count) {
      Vecs<functions> values;
      SALVAGE_UNROLLED (k, functions) values[k] = load(h[k] + j);
      SALVAGE_UNROLLED (e, sets) {
        const Vec weight = load(v[e] + j);
        total[e] = total[e] + weight;
        SALVAGE_UNROLLED (k, functions) {
          const Vec value =
              skips_zeros ? hn::IfThenZeroElse(weight == zero(), values[k]) : values[k];
          sum[e][k] = fused(weight, value, sum[e][k]);
        }
      }
    }
    SALVAGE_UNROLLED (e, sets) {
      store(total[e], &totals[e * stride][lane]);
      SALVAGE_UNROLLED (k, functions) {
        store(sum[e][k], &sums[e * stride + k][lane]);
        spoiled = hn::Or(spoiled, sum[e][k] * zero());
      }
    }
  }
  return hn::AllTrue(Tag(), spoiled == zero());
}

template <size_t sets, size_t functions>
HWY_NOINLINE void sum_group(const double* const* v, const double* const* h, size_t size,
                            Lanes* sums, Lanes* totals, size_t stride) {
  if (sum_block<sets, functions, false>(v, h, size, sums, totals, stride)) return;
  sum_block<sets, functions, true>(v, h, size, sums, totals, stride);
}

void weighted_sums(std::span<const double* const> v, std::span<const double* const> h, size_t rows,
                   Lanes* sums) {
  static constexpr std::array<std::array<decltype(&sum_group<1, 1>), 3>, most_sets_of_weights>
      groups{{{sum_group<1, 1>, sum_group<1, 2>, sum_group<1, 3>},
              {sum_group<2, 1>, sum_group<2, 2>, sum_group<2, 3>},
              {sum_group<3, 1>, sum_group<3, 2>, sum_group<3, 3>}}};
  const auto& by_functions = groups[v.size() - 1];
  for (size_t k = 0; k < h.size(); k += by_functions.size()) {
    by_functions[std::min(h.size() - k, by_functions.size()) - 1](
        v.data(), &h[k], rows * lane_count, sums + k, sums + h.size(), h.size() + 1);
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

// Most influences have only their term in h, and most rows only draws.
template <bool has_other_terms>
HWY_INLINE void sum_influences(const Tile& tile, const double* h, const std::array<Lanes, 6>& of,
                               Lanes& totals) {
  const double* const w = tile.w;
  const double* const accepted = tile.accepted;
  const auto square_at = [&](size_t row, size_t lane) HWY_ATTR {
    const size_t j = row * lane_count + lane;
    const auto coefficient = [&](size_t k) HWY_ATTR { return load(&of[k][lane]); };
    const Vec chance = load(w + j), flag = load(accepted + j);
    const Vec weight = coefficient(0) * chance + coefficient(1) * flag;
    const Vec y = hn::IfThenZeroElse(weight == zero(), weight * (load(h + j) - coefficient(2)));
    return squared(has_other_terms
                       ? y + (coefficient(3) * chance + coefficient(4) * flag + coefficient(5))
                       : y);
  };
  RowVecs sums = all_of<in_a_row>(zero());
  const size_t rows = tile.rows;
  const size_t full_rows = std::min(rows, static_cast<size_t>(std::ranges::min(tile.live_rows)));
  for (size_t row = 0; row < full_rows; ++row) {
    SALVAGE_UNROLLED (c, in_a_row) sums[c] += square_at(row, c * width);
  }
  for (size_t row = full_rows; row < rows; ++row) {
    SALVAGE_UNROLLED (c, in_a_row)
      sums[c] += hn::IfThenElseZero(splat(real(row)) < load(&tile.live_rows[c * width]),
                                    square_at(row, c * width));
  }
  totals = lanes_of(sums);
}

void influence_squares(const Tile& tile, const double* h, const std::array<Lanes, 6>& of,
                       Lanes& sums) {
  if (of[3] == Lanes{} && of[4] == Lanes{} && of[5] == Lanes{})
    return sum_influences<false>(tile, h, of, sums);
  sum_influences<true>(tile, h, of, sums);
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

void odds_weights(const Tile& tile, const Lanes& top, const Lanes& kept, const Lanes& lost,
                  double* out) {
  SALVAGE_DISPATCH(odds_weights)(tile, top, kept, lost, out);
}

const double* spread_weights(const Tile& tile, double* out) {
  SALVAGE_DISPATCH(spread_weights)(tile, out);
  return out;
}

void weighted_sums(std::span<const double* const> v, std::span<const double* const> h, size_t rows,
                   Lanes* sums) {
  SALVAGE_DISPATCH(weighted_sums)(v, h, rows, sums);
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
