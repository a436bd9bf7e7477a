#include "core/fit/t_kernel.hpp"

#include "core/geometry/surface.hpp"
#include "core/simd/scratch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/fit/t_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

// Below this the sum over the parts has underflowed, and the first alone counts.
constexpr double least_density = 1e-290;

// Adds a part's density to `total`, and writes df / (df + |u|^2) to `near`. Any `us` get u.
HWY_INLINE void add_part_in(size_t dimension, const TKernel::Part& part,
                            const double* const* columns, size_t count, double* HWY_RESTRICT near,
                            double* HWY_RESTRICT total, double* const* us) {
  const size_t power = (static_cast<size_t>(part.df) + dimension) / 2;
  for (size_t j = 0; j < count; j += width) {
    Vec squares = splat(part.df);
#pragma GCC unroll 3
    for (size_t i = 0; i < dimension; ++i) {
      Vec u = zero();
#pragma GCC unroll 3
      for (size_t k = 0; k <= i; ++k)
        u += splat(part.inverse.entries[i * dimension + k]) *
             (load(columns[k] + j) - splat(part.centre[k]));
      if (us != nullptr) store(u, us[i] + j);
      squares += u * u;
    }
    const Vec closeness = splat(part.df) / squares;
    Vec density = splat(part.peak) * (dimension % 2 == 1 ? hn::Sqrt(closeness) : splat(1));
    for (size_t k = 0; k < power; ++k) density *= closeness;
    store(closeness, near + j);
    store(load(total + j) + density, total + j);
  }
}

void add_part(const TKernel::Part& part, const double* const* columns, size_t count, double* near,
              double* total, double* const* us) {
  switch (const size_t dimension = part.centre.size(); us == nullptr ? dimension : 0) {
    case 1: return add_part_in(1, part, columns, count, near, total, nullptr);
    case 2: return add_part_in(2, part, columns, count, near, total, nullptr);
    case 3: return add_part_in(3, part, columns, count, near, total, nullptr);
    default: return add_part_in(dimension, part, columns, count, near, total, us);
  }
}

// The first part comes last, and so leaves its `near`.
void add_parts(const TKernel& kernel, const double* const* columns, size_t count, double* near,
               double* total) {
  std::fill_n(total, count, 0.0);
  for (size_t k = kernel.parts.size(); k-- > 0;)
    add_part(kernel.parts[k], columns, count, near, total, nullptr);
}

void batch_log_densities(const TKernel& kernel, const double* const* columns, size_t count,
                         double* out) {
  alignas(64) std::array<double, batch_size> near;
  add_parts(kernel, columns, count, near.data(), out);
  const Vec exponent = splat((kernel.parts[0].df + real(kernel.dimension())) / 2);
  for (size_t j = 0; j < count; j += width) {
    const Mask counts = load(out + j) > splat(least_density);
    const Vec logs = vector_log(hn::IfThenElse(counts, load(out + j), load(&near[j])));
    store(splat(kernel.log_unit) + hn::IfThenElse(counts, logs, exponent * logs), out + j);
  }
}

// Where a is 0, b may be anything.
HWY_INLINE double total_of_products(const double* a, const double* b, size_t count, double* out) {
  for (size_t j = 0; j < count; j += width)
    store(hn::IfThenZeroElse(load(a + j) == zero(), load(a + j) * load(b + j)), out + j);
  return column_total(out, count);
}

void add_batch_sums(const TKernel& kernel, const double* const* columns, const double* weights,
                    size_t count, std::vector<TKernel::Sums>& all) {
  const size_t dimension = kernel.dimension();
  const Scratch us(dimension);
  alignas(64) std::array<double, batch_size> near, unit, share, pull, spare;
  add_parts(kernel, columns, count, near.data(), unit.data());
  for (size_t j = 0; j < count; j += width) {
    const Vec total = load(&unit[j]);
    store(hn::IfThenElseZero(total > splat(least_density), load(weights + j) / total), &unit[j]);
  }
  for (size_t k = 0; k < all.size(); ++k) {
    TKernel::Sums& sums = all[k];
    std::fill_n(share.data(), count, 0.0);
    add_part(kernel.parts[k], columns, count, near.data(), share.data(), us.data());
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

}  // namespace salvage
#endif
