#include "core/fit/search.hpp"

#include "core/base/text.hpp"
#include "core/fit/fitter.hpp"
#include "core/fit/modes.hpp"
#include "core/fit/soundness.hpp"

namespace salvage {
namespace {

// The units of work for the values of one attempt, in up to three dimensions and in more. Whatever
// they cost, it takes from the least to the most values for each dimension. A third goes to finding
// modes.
constexpr double work_in_few = 4e8, work_in_many = 2.5e9, least_values = 8000, most_values = 5e4;

// With this rate, or less beyond three dimensions, no other coordinates are tried. Below the least,
// a bound is seldom right.
constexpr double good_rate = 0.25, least_rate = 2e-3;

// A mode with less of the mass is left out, as are those beyond so many.
constexpr double log_least_mode = -25;
constexpr size_t most_modes = 24, most_cuts = 6;

// A point may be the end of the arithmetic if it is so many standard deviations from the first
// mode.
constexpr double suspiciously_far = 6;

// An axis is straight for so many standard deviations, where tails are drawn in.
constexpr double straight = 2;

class Search {
 public:
  Search(Quarry quarry, Planner& planner)
      : quarry_(std::move(quarry)), kept_(quarry_.support), planner_(planner) {
    const double dimension = real(kept_.size());
    values_ =
        std::clamp((dimension <= 3 ? work_in_few : work_in_many) / quarry_.log_density.work_each,
                   least_values * dimension, most_values * dimension);
  }

  FittedMixture attempt(const Warp& warp) {
    for (size_t cuts = 0;; ++cuts) {
      Terrain terrain(quarry_, warp, kept_);
      const Summit first = first_mode(terrain);
      const auto ends_in_noise = [&](const Location& y) {
        if (cuts == most_cuts || first.shape.distance(y) < suspiciously_far) return false;
        const std::optional<Box> kept = before_the_noise(first, y, terrain);
        if (kept) kept_ = *kept;
        return kept.has_value();
      };
      const auto is_remote_noise = [&] {
        return terrain.remote.value > first.value + log_least_mode &&
               ends_in_noise(Location(terrain.remote.y));
      };
      terrain.surface().at(rays_from(first.shape));
      if (is_remote_noise()) continue;
      check_falls_off(first, terrain);
      std::vector<Summit> modes = modes_beside(first, terrain, has_explored_ ? 0 : values_ / 3);
      std::erase_if(modes, [&](const Summit& mode) {
        return mode.log_mass() < first.log_mass() + log_least_mode;
      });
      if (std::any_of(modes.begin(), modes.end(),
                      [&](const Summit& mode) { return ends_in_noise(mode.shape.centre); }) ||
          is_remote_noise())
        continue;
      keep_heaviest(modes);
      check_falls_off(modes[0], terrain);
      Fitter fitter(terrain, modes, values_ * 2 / 3, planner_);
      FittedMixture fitted = fitter.run(ends_in_noise);
      if (fitter.was_stopped || is_remote_noise()) continue;
      check_falls_off(modes[0], terrain);
      if (!std::exchange(has_explored_, true)) remember(modes, terrain);
      return fitted;
    }
  }

  Warp with_tails_drawn_in;

 private:
  static void keep_heaviest(std::vector<Summit>& modes) {
    std::stable_sort(modes.begin(), modes.end(),
                     [](const Summit& a, const Summit& b) { return a.log_mass() > b.log_mass(); });
    const double least = modes[0].log_mass() + log_least_mode;
    std::erase_if(modes, [&](const Summit& mode) { return mode.log_mass() < least; });
    modes.resize(std::min(modes.size(), most_modes), modes[0]);
  }

  void remember(const std::vector<Summit>& modes, const Terrain& terrain) {
    for (const Summit& mode : modes) quarry_.starts.push_back(terrain.to_x(mode.shape.centre));
    with_tails_drawn_in = terrain.warp;
    for (size_t i = 0; i < kept_.size(); ++i) {
      if (!terrain.warp.is_plain(i)) continue;
      with_tails_drawn_in.centres[i] = modes[0].shape.centre[i];
      with_tails_drawn_in.scales[i] = straight * modes[0].shape.reach(i);
    }
  }

  Quarry quarry_;
  Box kept_;
  Planner& planner_;
  double values_;
  bool has_explored_ = false;
};

std::string shortfall_of(const FittedMixture& best, const Quarry& quarry) {
  return (best.acceptance() > 1e-12
              ? fmt::format("the best mixture that we could fit would accept only about {:.1g} of "
                            "its draws",
                            best.acceptance())
              : "it rises ever higher above every mixture that we could fit") +
         (std::isinf(best.log_bound) ? ""
                                     : ", most of all at " + point_text(best.peak, quarry.names));
}

}  // namespace

FittedMixture search_for_envelope(const Quarry& quarry, Planner& planner) {
  const Warp in_logs(quarry.support);
  size_t plain_axes = 0;
  for (size_t i = 0; i < quarry.support.size(); ++i) plain_axes += in_logs.is_plain(i) ? 1U : 0U;
  Search search(quarry, planner);
  FittedMixture best = search.attempt(in_logs);
  const auto try_also = [&](const Warp& warp) {
    if (best.acceptance() >= good_rate * std::min(1.0, 3 / real(quarry.support.size()))) return;
    FittedMixture other = search.attempt(warp);
    if (other.log_bound < best.log_bound) best = std::move(other);
  };
  if (plain_axes > 0) try_also(search.with_tails_drawn_in);
  if (plain_axes < quarry.support.size()) try_also(Warp(Box(quarry.support.size())));
  if (!(best.acceptance() >= least_rate)) throw out_of_reach(shortfall_of(best, quarry));
  return best;
}

}  // namespace salvage
