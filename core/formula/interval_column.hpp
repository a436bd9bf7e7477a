#pragma once

#include "core/formula/interval.hpp"
#include "core/simd/lanes.hpp"

namespace salvage {

/// A batch of intervals.
struct IntervalColumn {
  void fill(const Interval& range) {
    lo.fill(range.lo);
    hi.fill(range.hi);
    partial.fill(has_partial = range.partial);
  }

  void load(std::span<const double> points) {
    std::copy(points.begin(), points.end(), lo.begin());
    std::copy(points.begin(), points.end(), hi.begin());
    has_partial = false;
    if (!std::isnan(column_size(lo.data(), batch_size))) return;
    for (size_t row = 0; row < points.size(); ++row) set(row, Interval::point(points[row]));
  }

  [[nodiscard]] Interval at(size_t row) const {
    return {lo[row], hi[row], has_partial && partial[row]};
  }

  void set(size_t row, const Interval& range) {
    lo[row] = range.lo;
    hi[row] = range.hi;
    partial[row] = range.partial;
    has_partial = has_partial || range.partial;
  }

  alignas(64) std::array<double, batch_size> lo, hi;
  std::array<bool, batch_size> partial;  ///< means nothing unless `has_partial`
  bool has_partial;
};

/// enclose() with SIMD, for the rows in which nothing is near a zero, a corner, an overflow or the
/// edge of a domain. The others get a NaN for their lower end. Returns whether there are none.
bool enclose_plain_rows(Op op, const IntervalColumn& a, const IntervalColumn& b,
                        IntervalColumn& out, size_t count);

}  // namespace salvage
