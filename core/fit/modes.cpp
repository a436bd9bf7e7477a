#include "core/fit/modes.hpp"

#include "core/search/cells.hpp"
#include "salvage/stream.hpp"

namespace salvage {
namespace {

// Powers of ten, the likeliest first.
constexpr auto decades = std::to_array(
    {0, 1, -1, 2, -2, 3, -3, 4, -4, 6, -6, 9, -9, 12, -12, 16, -16, 20, -20, 30, -30});
constexpr size_t tries_in_a_decade = 64, tries_of_landmarks = 512;

// A climb ends this near a mode that is higher, and a scan passes over what is this near.
constexpr double same_mode = 1;
constexpr size_t steps_of_a_later_climb = 40;

// Random starts are so many standard deviations from the first mode.
constexpr auto distances = std::to_array({4.0, 16.0, 100.0, 1000.0});

// A scan takes sixteen points to each doubling, from a standard deviation to a million.
constexpr double scan_ratio = 1.044, scan_end = 1e6;

double normal(Stream& stream) { return compute(Op::normal_quantile, stream.uniform()); }

Ellipsoid around(const Location& y) {
  Ellipsoid start{y, Square(y.size())};
  for (size_t i = 0; i < y.size(); ++i) start.axes(i, i) = y[i] == 0 ? 1 : std::abs(y[i]) / 16;
  return start;
}

std::optional<Location> best_of(const Points& points, Terrain& terrain) {
  const std::vector<double> values = terrain.surface().at(points);
  const auto best = std::max_element(values.begin(), values.end());
  if (best == values.end() || std::isinf(*best)) return std::nullopt;
  const std::span<const double> point =
      point_of(points, static_cast<size_t>(best - values.begin()), terrain.dimension());
  return Location(point.begin(), point.end());
}

Points in_decade(int decade, const Terrain& terrain, Stream& stream, size_t count) {
  Points points;
  for (size_t k = 0; k < count * terrain.dimension(); ++k) {
    const size_t i = k % terrain.dimension();
    const Axis& kept = terrain.kept[i];
    const double offset = std::pow(10.0, decade) * normal(stream);
    const double anchor = anchor_of(kept);
    points.push_back(!terrain.warp.is_plain(i) ? std::numbers::ln10 * decade + 1.5 * normal(stream)
                     : kept.range().holds(anchor + offset) ? anchor + offset
                                                           : anchor - offset);
  }
  return points;
}

Points at_landmarks(const Terrain& terrain, Stream& stream, size_t count) {
  const auto& landmarks = terrain.quarry.landmarks;
  Points points;
  for (size_t j = 0; j < count && !landmarks.empty(); ++j) {
    Location x;
    for (const std::vector<double>& values : landmarks) {
      const auto pick = [&] {
        return values[static_cast<size_t>(stream.uniform() * real(values.size()))];
      };
      const double first = values.empty() ? normal(stream) : pick();
      if (values.empty() || j % 2 == 0) {
        x.push_back(first);
        continue;
      }
      const double share = stream.uniform();
      x.push_back(std::lerp(first, pick(), share));
    }
    append(points, terrain.to_y(x));
  }
  return points;
}

// The crests along each coordinate through a mode.
std::vector<Location> crests_around(const Summit& mode, Terrain& terrain) {
  std::vector<std::pair<double, Location>> crests;
  for (size_t k = 0; k < 2 * terrain.dimension(); ++k) {
    Points points;
    for (double distance = same_mode; distance < scan_end; distance *= scan_ratio) {
      append(points, mode.shape.centre);
      points[points.size() - terrain.dimension() + k / 2] +=
          (k % 2 == 0 ? 1 : -1) * distance * mode.shape.reach(k / 2);
    }
    const std::vector<double> values = terrain.surface().at(points);
    for (size_t j = 1; j + 1 < values.size(); ++j) {
      if (!(values[j] > values[j - 1] && values[j] >= values[j + 1])) continue;
      const std::span<const double> point = point_of(points, j, terrain.dimension());
      crests.emplace_back(-values[j], Location(point.begin(), point.end()));
    }
  }
  std::sort(crests.begin(), crests.end());
  std::vector<Location> places;
  for (size_t k = 0; k < std::min(crests.size(), 4 * terrain.dimension()); ++k)
    places.push_back(crests[k].second);
  return places;
}

// Models often stay the same under a change of signs, or when two parameters swap their roles.
std::vector<Location> images_of(const Location& y) {
  std::vector<Location> images{shifted(y, y, -2)};
  for (size_t i = 0; i < y.size(); ++i) {
    images.push_back(y);
    images.back()[i] = -y[i];
    for (size_t j = i - std::min<size_t>(i, 3); j < i; ++j) {
      images.push_back(y);
      std::swap(images.back()[i], images.back()[j]);
    }
  }
  return images;
}

}  // namespace

Summit first_mode(Terrain& terrain) {
  Stream stream(1, 0);
  Points given;
  for (const Location& start : terrain.quarry.starts) append(given, terrain.to_y(start));
  Points hinted;
  for (const Location& hint : terrain.quarry.hints) append(hinted, terrain.to_y(hint));
  std::optional<Location> start = best_of(given, terrain);
  // Far out a value may be rounding alone, so the nearest decade that has any is taken.
  for (const size_t tries : {tries_in_a_decade, 64 * tries_in_a_decade}) {
    for (size_t k = 0; k < decades.size() && !start; ++k) {
      start = best_of(in_decade(decades[k], terrain, stream, tries), terrain);
      if (k == 0 && !start) start = best_of(hinted, terrain);
      if (k == 0 && !start) start = best_of(at_landmarks(terrain, stream, tries), terrain);
    }
  }
  if (!start) {
    throw invalid(
        "no envelope can be built: we found no point at which the density is a positive number",
        "give a point where it is as a start, or narrow its limits");
  }
  return Climb{.most_steps = 300}.from(around(*start), terrain.surface());
}

std::vector<Summit> modes_beside(const Summit& first, Terrain& terrain, double evaluations) {
  std::vector<Summit> modes{first};
  const auto is_known = [&](const Location& y, double value) {
    return std::any_of(modes.begin(), modes.end(), [&](const Summit& mode) {
      return value <= mode.value + 0.01 && mode.shape.distance(y) < same_mode;
    });
  };
  const double end = terrain.evaluations + evaluations;
  const auto climb_from = [&](const Location& y, bool must = false) {
    if ((terrain.evaluations > end && !must) || is_known(y, terrain.surface().at(y)[0])) return;
    const Summit found = Climb{.most_steps = steps_of_a_later_climb, .is_known = is_known}.from(
        {y, first.shape.axes}, terrain.surface());
    if (std::isfinite(found.log_mass()) && !is_known(found.shape.centre, found.value))
      modes.push_back(found);
  };
  for (const Location& start : terrain.quarry.starts) climb_from(terrain.to_y(start), true);
  // The highest hints come first, and half of the evaluations are left for the rest.
  std::vector<std::pair<double, Location>> hints;
  for (const Location& x : terrain.quarry.hints)
    hints.emplace_back(-terrain.surface().at(terrain.to_y(x))[0], terrain.to_y(x));
  std::sort(hints.begin(), hints.end());
  for (const auto& hint : hints) {
    if (terrain.evaluations < end - evaluations / 2) climb_from(hint.second);
  }
  for (const Location& y : crests_around(first, terrain)) climb_from(y);
  Stream stream(2, 0);
  const std::vector<Location> images = images_of(first.shape.centre);
  for (size_t round = 0; round < 8 + 2 * terrain.dimension() && terrain.evaluations < end;
       ++round) {
    for (size_t k = 4 * round; k < std::min(4 * round + 4, images.size()); ++k)
      climb_from(images[k]);
    Location u(terrain.dimension());
    for (double& x : u) x = distances[round % distances.size()] * normal(stream);
    climb_from(first.shape.at(u));
    if (const auto y = best_of(
            at_landmarks(terrain, stream, 1 + tries_of_landmarks / (1 + 16 * round)), terrain))
      climb_from(*y);
    if (const auto y = best_of(in_decade(decades[round % 8], terrain, stream, 2), terrain))
      climb_from(*y);
  }
  return modes;
}

Points rays_from(const Ellipsoid& shape) {
  std::vector<Location> directions{shape.centre};
  for (size_t i = 0; i < shape.dimension(); ++i) {
    directions.push_back(shape.axes.column(i));
    directions.emplace_back(shape.dimension())[i] = shape.reach(i);
  }
  // From beside the centre, as a ridge through it may narrow to nothing.
  const Location origin = shape.at(Location(shape.dimension(), off_centre));
  Points points;
  for (const Location& direction : directions) {
    const double length = length_of(direction);
    for (double distance = 1; distance * length < far_limit && length > 0;
         distance *= distance < 1e4 ? std::numbers::sqrt2 : 256) {
      for (const double side : {-1.0, 1.0})
        append(points, shifted(origin, direction, side * distance));
    }
  }
  return points;
}

}  // namespace salvage
