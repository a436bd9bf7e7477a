#include "core/tiles/tiling.hpp"

#include "core/base/log_total.hpp"
#include "core/sampler/recipe.hpp"
#include "core/sampler/row_sampler.hpp"

namespace salvage {
namespace {

// Over a smaller fall a ramp's moments are those of a level one, and their formulas would cancel.
constexpr double level_fall = 1e-4;

// The last double of rounding.
constexpr double touching = 1e-12;

// The part of an axis of the support that is no more than a rounding inside the tiles' reach.
Axis clamped_limits(const Tiling& tiling, size_t i, const Axis& support) {
  Interval reach{0, 0};
  for (size_t j = 0; j < tiling.frame.dimension(); ++j) {
    if (tiling.frame.axes(i, j) == 0) continue;
    Interval own{infinity, -infinity};
    for (const Tiling::Tile& tile : tiling.tiles) own = hull(own, tile.ramps[j].stretch.range());
    reach = reach + Interval::point(tiling.frame.axes(i, j)) * own;
  }
  const double centre = tiling.frame.centre[i];
  const auto holds = [&](double end, double limit, double side) {
    return side * (centre + end - limit) <= touching * (std::abs(centre) + std::abs(limit));
  };
  return {holds(reach.lo, support.lower, -1) ? support.lower : -infinity,
          holds(reach.hi, support.upper, 1) ? support.upper : infinity, support.integer};
}

}  // namespace

double Ramp::mass() const {
  return slope == 0 ? stretch.measure()
                    : -std::expm1(-std::abs(slope) * stretch.measure()) / std::abs(slope);
}

double Ramp::mean() const {
  const double width = stretch.measure();
  const double fall = std::abs(slope) * width;
  if (fall < level_fall) return stretch.lower / 2 + stretch.upper / 2;
  const double depth = 1 / std::abs(slope) - (std::isinf(width) ? 0 : width / std::expm1(fall));
  return top() - std::copysign(depth, slope);
}

double Ramp::variance() const {
  const double width = stretch.measure();
  const double fall = std::abs(slope) * width;
  if (fall < 100 * level_fall) return square(width) / 12;
  return 1 / square(slope) - (std::isinf(width) ? 0 : square(width / 2 / std::sinh(fall / 2)));
}

double Tiling::Tile::log_mass() const {
  double sum = log_height;
  double product = 1;
  for (const Ramp& ramp : ramps) {
    if (std::isinf(ramp.top())) return infinity;
    product *= ramp.mass();
    if (product < 1e-100 || product > 1e100) sum += std::log(std::exchange(product, 1));
  }
  return sum + std::log(product);
}

double Tiling::log_mass() const {
  std::vector<double> logs;
  for (const Tile& tile : tiles) logs.push_back(tile.log_mass());
  return log_total_of(logs) + log_volume;
}

// A ramp is drawn by inversion: with c = e^-fall - 1, at log(1 + u c) / slope from its top, where
// its height is 1 + u c.
SamplerPtr Tiling::sampler(const Box& support, Planner& planner) const {
  const double total = log_mass();
  std::vector<double> masses;
  std::vector<double> rows;
  rows.reserve(tiles.size() * (1 + 3 * frame.dimension()));
  for (const Tile& tile : tiles) {
    masses.push_back(std::exp(tile.log_mass() + log_volume - total));
    rows.push_back(tile.log_height - total);
    for (const Ramp& ramp : tile.ramps) {
      const double width = ramp.stretch.measure();
      rows.insert(rows.end(), {ramp.top(), is_level() ? width : 1 / ramp.slope});
      if (!is_level()) rows.push_back(std::expm1(-std::abs(ramp.slope) * width));
    }
  }
  Recipe recipe(planner);
  const std::vector<Expr> row = recipe.draws_of(row_sampler(masses, rows));
  Expr log_density = row[0];
  std::vector<Expr> u;
  Box limits;
  for (size_t i = 0; i < frame.dimension(); ++i) {
    const Expr* const own = &row[1 + i * (is_level() ? 2 : 3)];
    const Expr share = is_level() ? recipe.uniform() : log_of(1 + recipe.uniform() * own[2]);
    u.push_back(own[0] + (support[i].integer ? call(Op::floor, own[1] * share) : own[1] * share));
    if (!is_level()) log_density = log_density + share;
    limits.push_back(clamped_limits(*this, i, support[i]));
  }
  std::vector<Expr> outputs = frame.at(u);
  outputs.push_back(log_density);
  return recipe.finish(outputs, limits);
}

// Tiles share their stretches, so each of those is listed once.
void Tiling::fields(Fields& field) {
  std::map<std::tuple<double, double, bool>, size_t> places;
  Box stretches;
  std::vector<double> numbers;
  std::vector<double> slopes;
  std::vector<double> log_heights;
  for (const Tile& tile : tiles) {
    log_heights.push_back(tile.log_height);
    for (const auto& [stretch, slope] : tile.ramps) {
      const auto [place, is_new] =
          places.try_emplace({stretch.lower, stretch.upper, stretch.integer}, places.size());
      if (is_new) stretches.push_back(stretch);
      numbers.push_back(real(place->second));
      if (!is_level()) slopes.push_back(slope);
    }
  }
  frame.fields(field, "frame");
  field("log_volume", log_volume);
  box_field(field, "stretches", stretches);
  field("tiles", numbers);
  field("slopes", slopes);
  field("log_heights", log_heights);
  const size_t dimension = frame.dimension();
  Fields::require(!numbers.empty() && numbers.size() == log_heights.size() * dimension &&
                      (slopes.empty() || slopes.size() == numbers.size()),
                  "tiles");
  tiles.assign(log_heights.size(), {});
  for (size_t k = 0; k < numbers.size(); ++k) {
    Fields::require(numbers[k] >= 0 && numbers[k] < real(stretches.size()), "tiles");
    tiles[k / dimension].log_height = log_heights[k / dimension];
    tiles[k / dimension].ramps.push_back(
        {stretches[static_cast<size_t>(numbers[k])], slopes.empty() ? 0 : slopes[k]});
  }
  Fields::require(std::isfinite(log_mass()), "log_heights");
}

}  // namespace salvage
