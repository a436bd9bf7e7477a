#include "core/fit/outline.hpp"

#include "core/base/log_total.hpp"
#include "core/fit/modes.hpp"
#include "core/fit/soundness.hpp"
#include "core/fit/t_mixture.hpp"
#include "core/geometry/decompositions.hpp"

namespace salvage {
namespace {

// Draws for each dimension: in each round of the fit, and for the moments, where the work allows.
constexpr double draws_to_fit = 200, draws_for_moments = 2500, least_for_moments = 100,
                 work_for_moments = 2e8;
constexpr size_t outline_rounds = 8, outline_steps = 3;

// With this share of the draws effective, the fit is good enough.
constexpr double good_share = 0.4, fair_share = 0.1;

// In place of their logarithms, with the log of their mean and the share that is effective.
std::pair<double, double> take_weights(TMixture::Pool& pool) {
  std::vector<double>& weights = pool.log_source;
  for (size_t j = 0; j < weights.size(); ++j) weights[j] = pool.log_target[j] - weights[j];
  const double log_total = log_total_of(weights);
  double squares = 0;
  for (double& weight : weights) squares += square(weight = std::exp(weight - log_total));
  return {log_total - std::log(real(weights.size())),
          std::fmax(1 / squares / real(weights.size()), 0)};
}

Summit proper_mode(Terrain& terrain) {
  Summit mode = first_mode(terrain);
  terrain.surface().at(rays_from(mode.shape));
  check_falls_off(mode, terrain);
  return mode;
}

std::pair<Outline, double> outline_in(Terrain& terrain) {
  const size_t dimension = terrain.dimension();
  const Summit mode = proper_mode(terrain);
  const Surface surface = terrain.surface().in(mode.shape);
  TMixture mixture({{1, {Location(dimension), Square(dimension, 1)}}});
  Stream stream(3, 0);
  const double draws =
      std::clamp(work_for_moments / surface.work_each, least_for_moments * real(dimension),
                 draws_for_moments * real(dimension));
  for (size_t round = 0; round < outline_rounds; ++round) {
    TMixture::Pool pool = mixture.pool(
        surface, static_cast<size_t>(std::min(draws, draws_to_fit * real(dimension))), stream);
    for (size_t step = 0; step < outline_steps; ++step) mixture.adapt(pool, 1);
    if (take_weights(pool).second > good_share) break;
  }
  TMixture::Pool pool = mixture.pool(surface, static_cast<size_t>(draws), stream);
  const auto [log_mean, share] = take_weights(pool);
  const std::vector<double>& weights = pool.log_source;
  const Points xs = terrain.to_x(mode.shape.at_each(pool.points));
  // About the mode, so that a small spread keeps its digits.
  const Location origin = terrain.to_x(mode.shape.centre);
  Location mean(dimension);
  for (size_t k = 0; k < xs.size(); ++k)
    mean[k % dimension] +=
        weights[k / dimension] > 0 ? weights[k / dimension] * (xs[k] - origin[k % dimension]) : 0;
  mean = shifted(mean, origin);
  Points deviations;
  for (size_t k = 0; k < xs.size(); ++k)
    deviations.push_back(weights[k / dimension] > 0
                             ? std::sqrt(weights[k / dimension]) * (xs[k] - mean[k % dimension])
                             : 0);
  return {{{mean, lower_root(deviations, dimension)}, log_mean + mode.shape.log_volume()}, share};
}

}  // namespace

// Logarithms suit a target that presses against its limits, but bend one with strong correlations.
Outline outline_of(const Quarry& quarry) {
  Terrain in_logs(quarry, Warp(quarry.support), quarry.support);
  const auto [outline, share] = outline_in(in_logs);
  if (share > fair_share) return outline;
  Terrain plain(quarry, Warp(Box(quarry.support.size())), quarry.support);
  const auto [other, other_share] = outline_in(plain);
  return other_share > share ? other : outline;
}

void check_is_proper(const Quarry& quarry) {
  Terrain terrain(quarry, Warp(quarry.support), quarry.support);
  proper_mode(terrain);
}

}  // namespace salvage
