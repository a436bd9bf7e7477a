#include "core/fit/soundness.hpp"

#include <numeric>

namespace salvage {
namespace {

// Points this near, relatively, differ by rounding alone, and by more than `noise` only if that is
// large.
constexpr double nudge = 1e-12, noise = 1e-2, relative_noise = 1e-6;
constexpr size_t nudges = 3;

// A cut is made where the density, times the distance from the mode, is below e^-12 of the top.
constexpr double log_level_of_a_cut = -12;
constexpr double stride = 1.04, furthest_walk = 1e30;

// At the end of doubles a proper density is far below its top.
constexpr double log_still_high = -12;

// Or at least it still falls, by this much over the last half of the way. Code often returns a
// floor in place of -infinity, so a plateau of it counts only above the last.
constexpr double least_fall = 1e-3, log_floor_of_code = -100;

// Rounding bends a flat line once it is this much longer than the target is thick.
constexpr double thinnest = 1e-11;

Error improper(const std::string& reason) {
  return invalid("no envelope can be built: the density seems to be improper, as " + reason,
                 "a posterior is like that when its data leave a parameter free, as separated or "
                 "collinear ones do "
                 "under a flat prior: give it a proper prior, or limits");
}

// Over the whole plane through a point on which one coordinate is fixed, as the way there may have
// left a ridge.
bool is_negligible_across(const Location& y, size_t axis, const Summit& mode,
                          const Terrain& terrain) {
  const Surface across{y.size(), 0, [&](Points points) {
                         std::vector<double> offsets;
                         for (size_t k = axis; k < points.size(); k += y.size())
                           offsets.push_back(square((std::exchange(points[k], y[axis]) - y[axis]) /
                                                    mode.shape.reach(axis)));
                         return shifted(terrain.surface().at(points), offsets, -1);
                       }};
  const double highest = Climb{.most_steps = 30}.from({y, mode.shape.axes}, across).value;
  return std::isfinite(highest) &&
         highest + std::log(mode.shape.distance(y)) < mode.value + log_level_of_a_cut;
}

bool is_on_a_plateau(const Terrain::Sighting& remote, const Summit& mode, const Terrain& terrain) {
  if (remote.y.empty() ||
      !(terrain.quarry.is_formula || remote.value > mode.value + log_floor_of_code))
    return false;
  Location halfway = remote.y;
  halfway[remote.axis] = std::midpoint(halfway[remote.axis], mode.shape.centre[remote.axis]);
  return std::abs(terrain.surface().at(halfway)[0] - remote.value) < least_fall &&
         std::abs(remote.value) * nudge < least_fall;
}

}  // namespace

std::optional<Box> before_the_noise(const Summit& mode, const Location& y, Terrain& terrain) {
  const size_t dimension = y.size();
  const Location way = shifted(y, mode.shape.centre, -1);
  const double length = mode.shape.distance(y);
  Points points;
  for (double distance = 1; distance < std::min(length * square(stride), furthest_walk);
       distance *= stride) {
    for (size_t k = 0; k < nudges; ++k)
      append(points, shifted(mode.shape.centre, way, distance / length * (1 + real(k) * nudge)));
  }
  const std::vector<double> values = terrain.surface().at(points);
  for (size_t j = nudges; j < values.size(); j += nudges) {
    const auto [least, most] = std::minmax_element(&values[j], &values[j] + nudges);
    if (!(std::isfinite(*least) && *most - *least > noise + relative_noise * (mode.value - *most)))
      continue;
    size_t axis = 0;
    for (size_t i = 0; i < dimension; ++i)
      axis = std::abs(way[i]) / mode.shape.reach(i) > std::abs(way[axis]) / mode.shape.reach(axis)
                 ? i
                 : axis;
    const Location last(&points[(j - nudges) * dimension],
                        &points[(j - nudges) * dimension] + dimension);
    if (!is_negligible_across(last, axis, mode, terrain)) break;
    const double end = terrain.to_x(last)[axis];
    Box kept = terrain.kept;
    (end > terrain.to_x(mode.shape.centre)[axis] ? kept[axis].upper : kept[axis].lower) = end;
    return kept;
  }
  return std::nullopt;
}

void check_falls_off(const Summit& mode, const Terrain& terrain) {
  const std::vector<std::string>& names = terrain.quarry.names;
  for (size_t i = 0; i < terrain.dimension(); ++i) {
    const double thickness = mode.shape.axes(i, i);
    if (thickness > thinnest * mode.shape.reach(i)) continue;
    // In the neck of a funnel a positive parameter has shrunk with the thickness.
    for (size_t k = 0; k < terrain.dimension(); ++k) {
      if (!terrain.warp.is_plain(k) &&
          mode.shape.centre[k] < std::log(thickness / std::sqrt(thinnest)))
        throw out_of_reach(fmt::format("it narrows to a funnel as {} nears its limit", names[k]));
    }
    if (!terrain.warp.is_plain(i))
      throw out_of_reach("it has a pole, or a ridge as thin as rounding");
    throw improper(fmt::format("it stays the same when {} changes together with others", names[i]));
  }
  if (const Terrain::Sighting remote = terrain.remote;
      remote.value > mode.value + log_still_high || is_on_a_plateau(remote, mode, terrain)) {
    const double x = terrain.to_x(remote.y)[remote.axis];
    throw improper(fmt::format("its mass does not fall off when {} goes to {:.6g}",
                               names[remote.axis],
                               std::abs(x) > 1e50     ? x * infinity
                               : std::abs(x) < 1e-200 ? 0
                                                      : x));
  }
}

Error out_of_reach(const std::string& reason) {
  return invalid(
      "no envelope can be built: the target is out of reach, as " + reason,
      "a funnel, a thin curved ridge, a pole off the limits, many modes or a nearly improper "
      "tail does that: integrate out "
      "group effects or "
      "measure them in units of their spread, use stronger priors or fewer variables, "
      "or give a proposal");
}

}  // namespace salvage
