#include "core/fit/fitter.hpp"

#include "core/base/log_total.hpp"
#include "core/base/text.hpp"
#include "core/fit/modes.hpp"
#include "core/geometry/decompositions.hpp"

namespace salvage {
namespace {

constexpr size_t most_rounds = 14, steps_in_a_round = 8, most_parts = 40, most_checks = 3;

// The power of f/g whose mean is lowered, after the first round.
constexpr double sharp_power = 4;

// Rounds end at this rate, or when so many in a row have gained under a tenth.
constexpr double aim = 0.7, worthwhile = 0.1;
constexpr size_t most_idle_rounds = 4;

// Draws in a round, for each dimension and one more, and how many times that the last search takes.
constexpr double draws_each = 700, least_draws_each = 100;
constexpr size_t thorough = 12;

// Climbs in a round and in the last search. Their starts are so far apart, in units of a part.
constexpr size_t quick_climbs = 3, thorough_climbs = 12;
constexpr double apart = 1;
const Climb ratio_climb{.level = 0.02, .most_steps = 12};

constexpr double margin = FittedMixture::margin;

// A peak this many units out is in a tail that the mixture cannot cover.
constexpr double hopeless = 1e7;

// The bulk holds the points within e^-40 of the top.
constexpr double log_edge_of_bulk = -40;

}  // namespace

Fitter::Fitter(Terrain& terrain, const std::vector<Summit>& modes, double evaluations,
               Planner& planner)
    : terrain_(terrain),
      planner_(planner),
      frame_(modes[0].shape),
      surface_(terrain.surface().in(frame_)),
      end_(terrain.evaluations + evaluations),
      pool_size_(static_cast<size_t>(
          real(terrain.dimension() + 1) *
          std::clamp(evaluations / real((most_rounds + thorough) * 2 * (terrain.dimension() + 1)),
                     least_draws_each, draws_each))) {
  const Square inverse = lower_inverse(frame_.axes);
  std::vector<TMixture::Part> parts;
  for (const Summit& mode : modes) {
    const Location u = frame_.coordinates_of(mode.shape.centre);
    parts.push_back({std::max(std::exp(mode.log_mass() - modes[0].log_mass()), 1e-3),
                     {u, inverse * mode.shape.axes}});
    append(suspects_, u);
  }
  for (const Location& start : terrain.quarry.starts)
    append(suspects_, frame_.coordinates_of(terrain.to_y(start)));
  mixture_ = TMixture(parts);
}

TMixture::Pool Fitter::drawn(size_t count) {
  TMixture::Pool pool = mixture_.pool(surface_, count, stream_);
  planner_.spend(count * mixture_.parts.size() * surface_.dimension);
  log_integral_ = log_total_of(shifted(pool.log_target, pool.log_source, -1)) -
                  std::log(real(pool.log_target.size()));
  return pool;
}

// The highest first.
std::vector<Fitter::Peak> Fitter::peaks_in(const TMixture::Pool& pool, size_t climbs) {
  const size_t dimension = surface_.dimension;
  const TKernel kernel = mixture_.kernel();
  const Surface log_ratio{dimension, surface_.work_each, [&](const Points& us) {
                            std::vector<double> values = surface_.at(us);
                            const std::vector<double> logs = kernel.log_densities(us);
                            for (size_t j = 0; j < values.size(); ++j)
                              values[j] -= std::isfinite(values[j] + logs[j]) ? logs[j] : 0;
                            return values;
                          }};
  Points points = suspects_;
  std::vector<double> ratios = log_ratio.at(points);
  append(points, pool.points);
  append(ratios, shifted(pool.log_target, mixture_.log_densities(pool.points), -1));
  // No two keys are equal, so every library takes them in one order.
  std::vector<std::pair<double, size_t>> order;
  for (size_t j = 0; j < ratios.size(); ++j) {
    if (std::isfinite(ratios[j])) order.emplace_back(-ratios[j], j);
  }
  const std::greater<> comes_later;
  std::make_heap(order.begin(), order.end(), comes_later);
  std::vector<Peak> peaks;
  std::vector<Ellipsoid> tried;
  for (; !order.empty() && peaks.size() < climbs; order.pop_back()) {
    std::pop_heap(order.begin(), order.end(), comes_later);
    const size_t j = order.back().second;
    const std::span<const double> u = point_of(points, j, dimension);
    if (std::any_of(tried.begin(), tried.end(),
                    [&](const Ellipsoid& near) { return near.distance(u) < apart; }))
      continue;
    const Square& axes = mixture_.nearest(u).shape.axes;
    const Summit summit = ratio_climb.from({location_of(u), axes}, log_ratio);
    tried.insert(tried.end(), {{location_of(u), axes}, {summit.shape.centre, axes}});
    peaks.push_back({summit.shape.centre, summit.value});
    append(suspects_, summit.shape.centre);
  }
  std::stable_sort(peaks.begin(), peaks.end(),
                   [](const Peak& a, const Peak& b) { return a.log_ratio > b.log_ratio; });
  return peaks;
}

// Each has the shape of the target where it is put, and about the mass that it has there.
void Fitter::add_parts(const std::vector<Peak>& peaks) {
  for (const Peak& peak : peaks) {
    const double now = surface_.at(peak.u)[0] - mixture_.log_densities(peak.u)[0];
    if (mixture_.parts.size() >= most_parts ||
        now - log_integral_ < std::max(0.5 * (peaks[0].log_ratio - log_integral_), -std::log(aim)))
      continue;
    const Summit local =
        Climb{.most_steps = 0}.from({peak.u, mixture_.nearest(peak.u).shape.axes}, surface_);
    const double share = std::exp(local.log_mass() +
                                  real(surface_.dimension) * std::log(2 * pi) / 2 - log_integral_);
    if (std::isfinite(local.log_mass())) mixture_.add({std::clamp(share, 1e-4, 0.2), local.shape});
  }
}

Box Fitter::bulk_in(const TMixture::Pool& pool) const {
  const size_t dimension = surface_.dimension;
  Points ys = frame_.at_each(pool.points);
  std::vector<double> values = pool.log_target;
  const Points rays = rays_from(frame_);
  append(ys, rays);
  append(values, terrain_.surface().at(rays));
  const double top = *std::max_element(values.begin(), values.end());
  Location lower = frame_.centre;
  Location upper = frame_.centre;
  for (size_t k = 0; k < ys.size(); ++k) {
    if (values[k / dimension] < top + log_edge_of_bulk) continue;
    lower[k % dimension] = std::min(lower[k % dimension], ys[k]);
    upper[k % dimension] = std::max(upper[k % dimension], ys[k]);
  }
  const Location width = shifted(upper, lower, -1);
  const Location first = terrain_.to_x(shifted(lower, width, -0.1));
  const Location second = terrain_.to_x(shifted(upper, width, 0.1));
  Box bulk;
  for (size_t i = 0; i < dimension; ++i)
    bulk.push_back({std::min(first[i], second[i]), std::max(first[i], second[i])});
  return bulk;
}

void Fitter::check_is_a_number(const TMixture::Pool& pool, const Box& bulk) {
  const size_t dimension = surface_.dimension;
  Points us;
  for (size_t j = 0; j < pool.log_target.size(); ++j) {
    if (std::isinf(pool.log_target[j])) append(us, point_of(pool.points, j, dimension));
  }
  const Points ys = frame_.at_each(us);
  const std::vector<double> values = terrain_.raw_values(ys);
  const Points xs = terrain_.to_x(ys);
  for (size_t j = 0; j < values.size(); ++j) {
    const std::span<const double> x = point_of(xs, j, dimension);
    if (values[j] < infinity || !holds(bulk, x)) continue;
    throw invalid(
        fmt::format("the target is {} at {}", std::isnan(values[j]) ? "not a number" : "infinite",
                    point_text(x, terrain_.quarry.names)),
        "correct it, make its logarithm -inf there, or exclude that point with its limits");
  }
}

double Fitter::log_bound_for(double log_ratio) const {
  return log_ratio + margin + frame_.log_volume();
}

void Fitter::keep(const Peak& highest, FittedMixture& best) const {
  best.mixture = mixture_;
  best.log_bound = log_bound_for(highest.log_ratio);
  best.log_integral = log_integral_ + frame_.log_volume();
  best.peak = terrain_.to_x(frame_.at(highest.u));
}

// If so, `best` has no bound, and tells where f/g was highest.
bool Fitter::is_lost(const std::vector<Peak>& peaks, Suspect suspect, FittedMixture& best) {
  was_stopped = !peaks.empty() && suspect(frame_.at(peaks[0].u));
  if (!peaks.empty() && !was_stopped && !(mixture_.parts[0].shape.distance(peaks[0].u) > hopeless))
    return false;
  if (!peaks.empty()) keep(peaks[0], best);
  best.log_bound = infinity;
  return true;
}

std::vector<Fitter::Peak> Fitter::adapt(bool is_first) {
  TMixture::Pool pool = drawn(pool_size_);
  // Where f/g has been high counts as drawn, so that it is not forgotten.
  append(pool.points, suspects_);
  append(pool.log_target, surface_.at(suspects_));
  append(pool.log_source, mixture_.log_densities(suspects_));
  for (size_t step = 0; step < steps_in_a_round; ++step)
    mixture_.adapt(pool, is_first && step < steps_in_a_round / 2 ? 1 : sharp_power);
  return peaks_in(pool, quick_climbs);
}

// Returns how much lower the log of the bound is with the present mixture.
double Fitter::keep_if_better(const Peak& highest, FittedMixture& best) const {
  // A point that was found since may be worse for the best so far.
  if (!best.peak.empty()) {
    const std::vector<double> ratios =
        shifted(surface_.at(suspects_), best.mixture.log_densities(suspects_), -1);
    best.log_bound = std::max(best.log_bound, log_bound_for(std::ranges::max(ratios)));
  }
  const double gain = best.log_bound - log_bound_for(highest.log_ratio);
  if (gain > 0) keep(highest, best);
  return gain;
}

void Fitter::suspect_along_rays() {
  for (const TMixture::Part& part : mixture_.parts) {
    const Points rays = rays_from(part.shape);
    const std::vector<double> ratios = shifted(surface_.at(rays), mixture_.log_densities(rays), -1);
    append(suspects_, point_of(rays, index_of_highest(ratios), surface_.dimension));
  }
}

FittedMixture Fitter::run(Suspect suspect) {
  FittedMixture best{terrain_.warp, frame_};
  best.kept = terrain_.kept;
  size_t round = 0;
  for (size_t check = 1;; ++check) {
    std::vector<Peak> peaks;
    for (size_t idle = 0; idle < most_idle_rounds; ++round) {
      add_parts(peaks);
      peaks = adapt(round == 0);
      if (is_lost(peaks, suspect, best)) return best;
      idle = keep_if_better(peaks[0], best) > worthwhile ? 0 : idle + 1;
      if ((round > 0 && best.acceptance() > aim) || round >= most_rounds + 2 * check ||
          terrain_.evaluations > end_)
        break;
    }
    mixture_ = best.mixture;
    const double promised = best.log_bound;
    const TMixture::Pool pool = drawn(thorough * pool_size_);
    suspect_along_rays();
    peaks = peaks_in(pool, thorough_climbs + mixture_.parts.size() / 2);
    if (is_lost(peaks, suspect, best)) return best;
    keep(peaks[0], best);
    const bool has_disappointed = best.log_bound > promised + 3 * worthwhile;
    if (!has_disappointed || check == most_checks || terrain_.evaluations >= end_) {
      best.bulk = bulk_in(pool);
      check_is_a_number(pool, best.bulk);
      return best;
    }
    add_parts(peaks);
  }
}

}  // namespace salvage
