#include "core/tiles/tangent.hpp"

namespace salvage {
namespace {

// A ramp falls by at least this over its stretch, so that its inversion keeps its digits.
constexpr double least_fall = 1e-3;

// A draw may be some 37 falls from the top of its ramp, where the rounding is larger.
constexpr double roundings_of_headroom = 64, least_headroom = 1e-7;

// Four digits, rounded towards that side.
double shortened(double slope, double side) {
  const double unit = std::pow(10.0, std::ceil(3 - std::log10(std::abs(slope))));
  const double scaled = slope * unit;
  return std::isfinite(scaled) ? (side > 0   ? std::ceil(scaled)
                                  : side < 0 ? std::floor(scaled)
                                             : std::round(scaled)) /
                                     unit
                               : slope;
}

double laid_slope(const Axis& stretch, double slope, bool is_final) {
  const double width = stretch.upper - stretch.lower;
  slope = std::copysign(std::max(std::abs(slope), least_fall / width), slope);
  if (!is_final) return slope;
  if (std::isinf(stretch.upper)) return std::max(shortened(slope, 1), slope);
  return std::isinf(stretch.lower) ? std::min(shortened(slope, -1), slope) : shortened(slope, 0);
}

// The most by which a line through `origin` with any of these slopes is above that with the one
// chosen. That is convex, and the choice keeps it from growing towards an infinite end: so it is at
// a finite one.
double excess_over(const Axis& stretch, double origin, const Interval& slopes, double chosen) {
  double excess = -infinity;
  for (const double end : {stretch.lower, stretch.upper}) {
    if (std::isfinite(end))
      excess = std::max(excess, ((end > origin ? slopes.hi : slopes.lo) - chosen) * (end - origin));
  }
  return excess;
}

}  // namespace

// This step makes the rounding and the curvature in a quotient alike, for a frame of unit variance.
Tangents::Tangents(Surface concave, double rounding)
    : surface_(std::move(concave)),
      rounding_(rounding),
      step_(std::max(2 * std::sqrt(rounding), 1e-6)) {}

void Tangents::touch(std::span<Touch> touches) const {
  const size_t dimension = surface_.dimension;
  Points points;
  points.reserve(touches.size() * (dimension + 2) * dimension);
  for (const Touch& touch : touches) {
    append(points, touch.point);
    for (const double x : touch.point) points.push_back(x - step_);
    for (size_t i = 0; i < dimension; ++i) {
      append(points, touch.point);
      points[points.size() - dimension + i] += step_;
    }
  }
  const std::vector<double> all = surface_.at(points);
  const double* values = all.data();
  for (Touch& touch : touches) {
    const double here = touch.value = values[0];
    double slack = here - values[1] + 2 * rounding_;
    touch.slopes.resize(dimension);
    for (size_t i = 0; i < dimension; ++i) {
      const double x = touch.point[i];
      touch.slopes[i].lo = (values[2 + i] - here - 2 * rounding_) / (x + step_ - x);
      slack -= touch.slopes[i].lo * (x - (x - step_));
    }
    for (size_t i = 0; i < dimension; ++i)
      touch.slopes[i].hi = touch.slopes[i].lo + slack / (touch.point[i] - (touch.point[i] - step_));
    if (!(slack >= 0 && slack < infinity)) touch.value = unknown;
    values += dimension + 2;
  }
}

Plane Tangents::plane_of(const Touch& touch, const Tiling::Tile& tile) {
  Plane plane{touch.value};
  for (size_t i = 0; i < tile.ramps.size(); ++i) {
    const Axis& stretch = tile.ramps[i].stretch;
    const Interval& slopes = touch.slopes[i];
    const double slope =
        plane.slopes.emplace_back(std::isinf(stretch.upper)   ? slopes.hi
                                  : std::isinf(stretch.lower) ? slopes.lo
                                                              : slopes.lo / 2 + slopes.hi / 2);
    plane.at_origin += excess_over(stretch, touch.point[i], slopes, slope) - slope * touch.point[i];
  }
  return plane;
}

void Tangents::lay(const Plane& plane, Tiling::Tile& tile, bool is_final) const {
  tile.log_height = plane.at_origin + least_headroom + roundings_of_headroom * rounding_;
  for (size_t i = 0; i < tile.ramps.size(); ++i) {
    Ramp& ramp = tile.ramps[i];
    ramp.slope = laid_slope(ramp.stretch, plane.slopes[i], is_final);
    tile.log_height += excess_over(ramp.stretch, 0, Interval::point(plane.slopes[i]), ramp.slope) +
                       ramp.slope * ramp.top();
  }
  if (std::isnan(tile.log_height)) tile.log_height = infinity;
}

}  // namespace salvage
