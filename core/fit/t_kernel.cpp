#include "core/fit/t_kernel.hpp"

#include "core/geometry/surface.hpp"
#include "core/simd/scratch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/fit/t_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/series-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

// Below this the sum over the parts has underflowed, and the first alone counts.
constexpr double least_density = 1e-290;

// Up to this dimension the loops over coordinates are written out.
constexpr size_t few_dimensions = 3;

// df / (df + |u|^2) at some vectors from entry j on, where u are a part's own coordinates. Any `us`
// get those.
template <size_t df, size_t size>
HWY_INLINE Vecs<size> closeness(size_t dimension, const TKernel::Part& part,
                                const double* const* columns, size_t j, double* const* us) {
  Vecs<size> squares = all_of<size>(splat(df));
#pragma GCC unroll few_dimensions
  for (size_t i = 0; i < dimension; ++i) {
    Vecs<size> u = all_of<size>(zero());
#pragma GCC unroll few_dimensions
    for (size_t k = 0; k <= i; ++k) {
      const Vec factor = splat(part.inverse.entries[i * dimension + k]);
      const Vec centre = splat(part.centre[k]);
      SALVAGE_UNROLLED (c, size)
        u[c] = fused(factor, load(columns[k] + j + c * width) - centre, u[c]);
    }
    SALVAGE_UNROLLED (c, size) {
      if (us != nullptr) store(u[c], us[i] + j + c * width);
      squares[c] = fused(u[c], u[c], squares[c]);
    }
  }
  SALVAGE_UNROLLED (c, size) squares[c] = splat(df) / squares[c];
  return squares;
}

// A part's density is its peak times its closeness to the power (df + dimension) / 2.
template <size_t df>
HWY_INLINE Vec falling(size_t dimension, Vec near) {
  const size_t halves = df + dimension;
  Vec power = halves < 4 ? near : near * near;
  for (size_t k = 1; k < halves / 4; ++k) power *= near * near;
  if (halves > 4 && halves % 4 >= 2) power *= near;
  return halves % 2 == 1 ? power * hn::Sqrt(near) : power;
}

HWY_INLINE void add_parts_in(size_t dimension, const TKernel& kernel, const double* const* columns,
                             size_t count, double* totals) {
  constexpr size_t guard = TKernel::guard_df, df = TKernel::part_df;
  in_groups<4>(count, [&](size_t j, auto group) HWY_ATTR SALVAGE_INLINED {
    constexpr size_t size = decltype(group)::value;
    Vecs<size> sums = closeness<guard, size>(dimension, kernel.parts[0], columns, j, nullptr);
    SALVAGE_UNROLLED (c, size) sums[c] = falling<guard>(dimension, sums[c]);
    for (const TKernel::Part& part : std::span(kernel.parts).subspan(1)) {
      const Vecs<size> near = closeness<df, size>(dimension, part, columns, j, nullptr);
      SALVAGE_UNROLLED (c, size)
        sums[c] = fused(splat(part.peak), falling<df>(dimension, near[c]), sums[c]);
    }
    SALVAGE_UNROLLED (c, size) store(sums[c], totals + j + c * width);
  });
}

// The densities, in units of the guard's peak.
HWY_NOINLINE void add_parts(const TKernel& kernel, const double* const* columns, size_t count,
                            double* totals) {
  switch (const size_t dimension = kernel.dimension()) {
    case 1: return add_parts_in(1, kernel, columns, count, totals);
    case 2: return add_parts_in(2, kernel, columns, count, totals);
    case few_dimensions: return add_parts_in(few_dimensions, kernel, columns, count, totals);
    default: return add_parts_in(dimension, kernel, columns, count, totals);
  }
}

// Those of one part, with its closeness and its own coordinates.
template <size_t df>
HWY_NOINLINE void one_part(const TKernel::Part& part, const double* const* columns, size_t count,
                           double* densities, double* nears, double* const* us) {
  const size_t dimension = part.centre.size();
  in_groups<4>(count, [&](size_t j, auto group) HWY_ATTR {
    constexpr size_t size = decltype(group)::value;
    const Vecs<size> near = closeness<df, size>(dimension, part, columns, j, us);
    SALVAGE_UNROLLED (c, size) {
      store(near[c], nears + j + c * width);
      store(splat(part.peak) * falling<df>(dimension, near[c]), densities + j + c * width);
    }
  });
}

void batch_log_densities(const TKernel& kernel, const double* const* columns, size_t count,
                         double* out) {
  add_parts(kernel, columns, count, out);
  const Vec log_unit = splat(kernel.log_unit);
  if (are_within(out, count, least_density, 1 / least_density)) {
    return in_groups(count, [&](size_t j, auto group) HWY_ATTR {
      constexpr size_t size = decltype(group)::value;
      const Vecs<size> logs = series_log(load_group<size>(out + j));
      SALVAGE_UNROLLED (c, size) store(log_unit + logs[c], out + j + c * width);
    });
  }
  const size_t dimension = kernel.dimension();
  const Vec exponent = splat(real(TKernel::guard_df + dimension) / 2);
  for (size_t j = 0; j < count; j += width) {
    const Vec sum = load(out + j);
    const Vec near =
        closeness<TKernel::guard_df, 1>(dimension, kernel.parts[0], columns, j, nullptr)[0];
    const Vec counted = hn::IfThenElse(sum <= splat(1 / least_density), series_log(Vecs<1>{sum})[0],
                                       vector_log(sum));
    store(log_unit +
              hn::IfThenElse(sum >= splat(least_density), counted, exponent * vector_log(near)),
          out + j);
  }
}

// Where a is 0, b may be anything.
HWY_INLINE double total_of_products(const double* a, const double* b, size_t count, double* out) {
  RowVecs sums = all_of<in_a_row>(zero());
  for (size_t row = 0; row < count; row += lane_count) {
    SALVAGE_UNROLLED (c, in_a_row) {
      const size_t j = row + c * width;
      const Vec product = hn::IfThenZeroElse(load(a + j) == zero(), load(a + j) * load(b + j));
      store(product, out + j);
      sums[c] += product;
    }
  }
  return lane_total(lanes_of(sums));
}

void add_batch_sums(const TKernel& kernel, const double* const* columns, const double* weights,
                    size_t count, std::vector<TKernel::Sums>& all) {
  const size_t dimension = kernel.dimension();
  const Scratch us(dimension);
  alignas(64) std::array<double, batch_size> near, unit, share, pull, spare;
  add_parts(kernel, columns, count, unit.data());
  for (size_t j = 0; j < count; j += width) {
    const Vec total = load(&unit[j]);
    store(hn::IfThenElseZero(total > splat(least_density), load(weights + j) / total), &unit[j]);
  }
  for (size_t k = 0; k < all.size(); ++k) {
    TKernel::Sums& sums = all[k];
    (k == 0 ? one_part<TKernel::guard_df> : one_part<TKernel::part_df>)(kernel.parts[k], columns,
                                                                        count, share.data(),
                                                                        near.data(), us.data());
    sums.weight += total_of_products(unit.data(), share.data(), count, share.data());
    sums.weight_squares += total_of_products(share.data(), share.data(), count, spare.data());
    sums.pull += total_of_products(share.data(), near.data(), count, pull.data());
    for (size_t a = 0; a < dimension; ++a) {
      sums.first[a] += total_of_products(pull.data(), us[a], count, share.data());
      for (size_t b = 0; b <= a; ++b)
        sums.second(a, b) += total_of_products(share.data(), us[b], count, spare.data());
    }
  }
}

void exponentiate_capped(double* logs, size_t count, double cap) {
  constexpr double negligible = -300;  // so that no product of a weight is denormal
  in_groups(count, [&](size_t j, auto group) HWY_ATTR {
    constexpr size_t size = decltype(group)::value;
    Vecs<size> x = load_group<size>(logs + j);
    SALVAGE_UNROLLED (c, size) x[c] = smaller(x[c] - splat(cap), zero());
    const Vecs<size> weights = series_exp(x);
    SALVAGE_UNROLLED (c, size)
      store(hn::IfThenElseZero(x[c] > splat(negligible), weights[c]), logs + j + c * width);
  });
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

void TKernel::log_densities(const double* const* columns, size_t count, double* out) const {
  SALVAGE_DISPATCH(batch_log_densities)(*this, columns, rows_for(count) * lane_count, out);
}

std::vector<double> TKernel::log_densities(const Points& points) const {
  std::vector<double> logs(rows_for(points.size() / dimension()) * lane_count);
  in_batches(points, dimension(), [&](const double* const* columns, size_t first, size_t count) {
    log_densities(columns, count, &logs[first]);
  });
  logs.resize(points.size() / dimension());
  return logs;
}

std::vector<TKernel::Sums> TKernel::sums(const Points& points,
                                         std::span<const double> weights) const {
  std::vector<Sums> all(parts.size(), {0, 0, 0, Location(dimension()), Square(dimension())});
  in_batches(points, dimension(), [&](const double* const* columns, size_t first, size_t count) {
    std::array<double, batch_size> own{};
    std::copy_n(&weights[first], count, own.begin());
    SALVAGE_DISPATCH(add_batch_sums)(*this, columns, own.data(), rows_for(count) * lane_count, all);
  });
  return all;
}

void normalise_capped(std::vector<double>& logs, double cap) {
  const size_t count = logs.size();
  logs.resize(rows_for(count) * lane_count, -infinity);
  SALVAGE_DISPATCH(exponentiate_capped)(logs.data(), logs.size(), cap);
  const double scale = 1 / column_total(logs.data(), logs.size());
  logs.resize(count);
  for (double& weight : logs) weight *= scale;
}

}  // namespace salvage
#endif
