#include "core/fit/climb.hpp"

#include <numeric>

#include "core/geometry/decompositions.hpp"
#include "core/search/cells.hpp"
#include "salvage/stream.hpp"

namespace salvage {
namespace {

// A second difference must stand clear of the rounding of the values.
constexpr double least_relative_level = 1e-10;

// An axis changes by at most these factors in one trial, and in one step.
constexpr double boldest = 1000, most_stretch = 100;
constexpr size_t most_trials = 40;

// Steps that gain less than this share of the level count as idle, and so many in a row end a
// climb.
constexpr double least_gain = 2e-3;
constexpr size_t most_idle = 2;

// The multiples of a step that are tried, as powers of 2.
constexpr auto exponents =
    std::to_array({-20, -14, -10, -7, -5, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8, 11, 15, 20});

class Climber {
 public:
  Climber(const Ellipsoid& start, const Surface& surface, double level)
      : shape(start),
        value(surface.at(start.centre)[0]),
        surface_(surface),
        least_level_(level),
        sides_(surface.dimension) {}

  // Scales each axis until its second difference is about the level.
  void calibrate() {
    const size_t dimension = shape.dimension();
    level = std::max(least_level_, least_relative_level * std::abs(value));
    std::vector<double> limits(dimension, boldest);
    std::vector<double> last(dimension, 1);
    std::vector<size_t> open(dimension);
    std::iota(open.begin(), open.end(), size_t{0});
    for (size_t trial = 1; !open.empty(); ++trial) {
      Points points;
      for (const size_t k : open) {
        for (const double side : {1.0, -1.0})
          append(points, shifted(shape.centre, shape.axes.column(k), side));
      }
      const std::vector<double> values = surface_.at(points);
      const double* next = values.data();
      std::erase_if(open, [&](size_t k) {
        sides_[k] = {next[0], next[1]};
        next += 2;
        const double factor = std::sqrt(level / std::abs(bend(k)));
        if ((factor - 1) * (last[k] - 1) < 0) limits[k] = std::sqrt(limits[k]);
        const double length = length_of(shape.axes.column(k));
        if ((factor > 0.5 && factor < 2) || limits[k] < 1.3 || trial == most_trials ||
            (factor > 1 ? length > far_limit : length < near_limit))
          return true;
        shape.axes.scale_column(k, last[k] = std::clamp(factor, 1 / limits[k], limits[k]));
        return false;
      });
    }
  }

  // Turns the axes to those of the curvature, and returns Newton's step.
  Location turn() {
    const size_t dimension = shape.dimension();
    Points points;
    for (size_t i = 0; i < dimension; ++i) {
      for (size_t j = 0; j < i; ++j) {
        const Location both = shifted(shape.axes.column(i), shape.axes.column(j));
        for (const double side : {1.0, -1.0}) append(points, shifted(shape.centre, both, side));
      }
    }
    const std::vector<double> values = points.empty() ? points : surface_.at(points);
    const double* next = values.data();
    Square curvature(dimension);
    Location slopes;
    for (size_t i = 0; i < dimension; ++i) {
      const auto [up, down] = sides_[i];
      slopes.push_back(std::isfinite(up + down) ? (up - down) / 2
                       : std::isfinite(up)      ? up - value
                       : std::isfinite(down)    ? value - down
                                                : 0);
      curvature(i, i) =
          std::isfinite(up + down) ? std::clamp(bend(i), -16 * level, 16 * level) : level;
      for (size_t j = 0; j < i; ++j, next += 2) {
        const double cross = (2 * value - next[0] - next[1] - bend(i) - bend(j)) / 2;
        const bool is_sound =
            std::abs(cross) < 16 * level && std::isfinite(up + down + sides_[j][0] + sides_[j][1]);
        curvature(i, j) = curvature(j, i) = is_sound ? cross : 0;
      }
    }
    const Spectrum spectrum(curvature);
    shape.axes = shape.axes * spectrum.vectors;
    Location step(dimension);
    for (size_t k = 0; k < dimension; ++k) {
      const double bent = std::max(std::abs(spectrum.values[k]), level / square(most_stretch));
      const Location direction = spectrum.vectors.column(k);
      step =
          shifted(step, shape.axes.column(k),
                  std::inner_product(slopes.begin(), slopes.end(), direction.begin(), 0.0) / bent);
      shape.axes.scale_column(k, std::sqrt(level / bent));
    }
    return step;
  }

  // Along Newton's step and the last two moves; and nearby at random, which gets along a wall or a
  // kink.
  void move(const Location& step) {
    const size_t dimension = shape.dimension();
    const std::array directions{
        step, earlier_.empty() ? shifted(step, step, -2) : shifted(shape.centre, earlier_, -1)};
    Points points;
    for (const Location& direction : directions) {
      for (const int exponent : exponents)
        append(points, shifted(shape.centre, direction, std::ldexp(1.0, exponent)));
    }
    for (size_t k = 0; k < 8 + 2 * dimension; ++k) {
      Location u(dimension);
      for (double& x : u) x = std::ldexp(2 * stream_.uniform() - 1, -static_cast<int>(k % 8));
      append(points, shape.at(u));
    }
    const std::vector<double> values = surface_.at(points);
    earlier_ = std::exchange(last_, shape.centre);
    for (size_t j = 0; j < values.size(); ++j) {
      if (values[j] > value) {
        value = values[j];
        shape.centre.assign(&points[j * dimension], &points[j * dimension] + dimension);
      }
      const bool is_on_a_line = j < directions.size() * exponents.size();
      const size_t place = j % exponents.size();
      if (is_on_a_line && place > 0 && values[j] < values[j - 1] - level)
        j += exponents.size() - 1 - place;
    }
  }

  Ellipsoid shape;
  double value;
  double level = 0;

 private:
  // Minus the second difference along an axis. Beside a wall, the other side stands for both.
  [[nodiscard]] double bend(size_t k) const {
    const auto [up, down] = sides_[k];
    return std::isfinite(up + down) ? 2 * value - up - down : 2 * (value - std::max(up, down));
  }

  const Surface& surface_;
  double least_level_;
  std::vector<std::array<double, 2>> sides_;  // the values an axis away
  Location last_, earlier_;
  Stream stream_{0, 0};
};

}  // namespace

Summit Climb::from(const Ellipsoid& start, const Surface& surface) const {
  Climber climber(start, surface, level);
  if (!std::isfinite(climber.value)) return {start.triangular(), -infinity};
  for (size_t step = 0, idle = 0; step < std::max<size_t>(most_steps, 2) && idle < most_idle;
       ++step) {
    const double before = climber.value;
    climber.calibrate();
    const Location newton = climber.turn();
    if (most_steps > 0) climber.move(newton);
    if (is_known && is_known(climber.shape.centre, climber.value))
      return {climber.shape.triangular(), climber.value};
    idle = climber.value - before < least_gain * climber.level ? idle + 1 : 0;
  }
  climber.calibrate();
  for (double& entry : climber.shape.axes.entries) entry /= std::sqrt(climber.level);
  return {climber.shape.triangular(), climber.value};
}

}  // namespace salvage
