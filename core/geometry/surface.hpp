#pragma once

#include "core/base/function_ref.hpp"
#include "core/formula/interval.hpp"
#include "core/formula/program.hpp"
#include "core/geometry/ellipsoid.hpp"
#include "core/planning/planner.hpp"

namespace salvage {

/// A function of which nothing is known but its values, which it gives for many points at a time.
struct Surface {
  size_t dimension = 1;
  double work_each = 0;
  std::function<std::vector<double>(const Points&)> at;

  /// The same function of the coordinates of a frame.
  [[nodiscard]] Surface in(const Ellipsoid& frame) const;
};

/// The planner must outlive it.
Surface surface_of(const Expr& formula, size_t dimension, Planner& planner);

/// Calls take(columns, first, count) for each batch. Its last row is filled with its last point.
void in_batches(const Points& points, size_t dimension,
                FunctionRef<void(const double* const*, size_t, size_t)> take);

/// The `outputs` formulas of a program at each point, as points again.
Points mapped(const Program& program, size_t outputs, const Points& points, size_t dimension);

inline std::span<const double> point_of(const Points& points, size_t j, size_t dimension) {
  return std::span(points).subspan(j * dimension, dimension);
}

inline Location location_of(std::span<const double> point) { return {point.begin(), point.end()}; }

/// NaN counts as the lowest.
inline size_t index_of_highest(std::span<const double> values) {
  const auto is_lower = [](double a, double b) { return a < b || std::isnan(a); };
  return static_cast<size_t>(std::ranges::max_element(values, is_lower) - values.begin());
}

inline bool holds(const Box& box, std::span<const double> point) {
  return std::equal(box.begin(), box.end(), point.begin(), point.end(),
                    [](const Axis& axis, double x) { return axis.range().holds(x); });
}

inline void append(Points& points, std::span<const double> point) {
  points.insert(points.end(), point.begin(), point.end());
}

}  // namespace salvage
