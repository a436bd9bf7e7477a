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
