#include "core/envelope/coverage.hpp"

#include "core/base/text.hpp"
#include "core/integral/plane_quadrature.hpp"
#include "core/sampler/pilot.hpp"
#include "core/search/cells.hpp"
#include "core/search/peak_search.hpp"

namespace salvage {
namespace {

// The nearest value past an edge. The sliver between two roundings of one limit has no mass.
double past(double edge, double side, bool integer) {
  return std::isinf(edge)
             ? edge
             : edge + side * (integer ? 1 : std::max(std::abs(edge) * 0x1p-51, near_limit));
}

// The parts of `whole` beyond each face of `cover`.
std::vector<Box> beyond_faces(const Box& whole, const Box& cover) {
  std::vector<Box> slabs;
  for (size_t i = 0; i < whole.size(); ++i) {
    const double below = past(cover[i].lower, -1, whole[i].integer);
    const double above = past(cover[i].upper, 1, whole[i].integer);
    if (std::isfinite(below) && below >= whole[i].lower)
      slabs.emplace_back(whole)[i].upper = std::min(below, whole[i].upper);
    if (std::isfinite(above) && above <= whole[i].upper)
      slabs.emplace_back(whole)[i].lower = std::max(above, whole[i].lower);
  }
  return slabs;
}

// By importance sampling from a Cauchy law about the missed point, where quadrature cannot go.
std::string sampled_share(const Distribution& target, const Expr& uncovered,
                          const std::vector<double>& near, Planner& planner) {
  Tape log_density(target.density.expr(), &planner);
  Tape is_missed(uncovered);
  Stream stream(0, 0);
  std::array<Integral, 3> sums;  // of the weights, of those of missed points, and of their squares
  std::vector<double> point(near.size());
  for (size_t draws = box_budget(1e7, log_density.size()); draws > 0; --draws) {
    double log_weight = 0;
    for (size_t i = 0; i < point.size(); ++i) {
      const Axis& axis = target.support[i];
      if (axis.integer) return "some";
      const bool is_finite = axis.is_bounded();
      const double offset = compute(Op::cauchy_quantile, stream.uniform());
      point[i] =
          is_finite ? axis.lower + stream.uniform() * (axis.upper - axis.lower) : near[i] + offset;
      if (!is_finite) log_weight += std::log1p(offset * offset);
    }
    log_weight += log_density.value(point);
    if (!std::isfinite(log_weight)) continue;
    sums[0].add({.log_scale = log_weight, .size = 1});
    if (is_missed.value(point) == 0) continue;
    sums[1].add({.log_scale = log_weight, .size = 1});
    sums[2].add({.log_scale = 2 * log_weight, .size = 1});
  }
  const bool has_enough_draws = 2 * sums[1].log_size() - sums[2].log_size() > std::log(30);
  return has_enough_draws ? "about " + from_log(sums[1].log_size() - sums[0].log_size(), 2)
                          : "some";
}

}  // namespace

Coverage check_coverage(const Distribution& target, const Distribution& proposal, Planner& planner,
                        double effort) {
  Box interior = target.support;
  for (Axis& axis : interior) {
    if (!axis.integer) axis = {past(axis.lower, 1, false), past(axis.upper, -1, false)};
  }
  Ranges ranges(interior);
  const Expr uncovered = ranges.simplify(negation(proposal.density.guard));
  if (uncovered.is(0)) return {};
  LogForm missed = target.density;
  missed.guard = both(missed.guard, uncovered);

  // Beyond the proposal's box, and inside it too, where a mixture may leave holes.
  std::vector<Box> places = beyond_faces(interior, proposal.support);
  const Box common = intersection(interior, proposal.support);
  if (std::all_of(common.begin(), common.end(),
                  [](const Axis& axis) { return axis.lower <= axis.upper; }))
    places.push_back(common);
  PeakSearch search(ranges.simplify(missed.expr()), planner);
  Coverage coverage;
  for (size_t k = 0; k < places.size() && !search.has_peak(); ++k) {
    if (search.prove(places[k], 1, 1e5 * effort) == -infinity || search.has_peak()) continue;
    coverage.is_proved = false;
    // The proposal was chosen to lie near the target, so try its draws, moved to this place.
    for (std::vector<double>& point :
         pilot_points(*proposal.sampler(planner), box_budget(4e4 * effort, 20))) {
      for (size_t i = 0; i < point.size(); ++i)
        point[i] = std::clamp(point[i], places[k][i].lower, places[k][i].upper);
      search.offer(point);
    }
  }
  if (!search.has_peak()) return coverage;
  coverage.missed_point = search.best_at;
  if (effort < 1) return coverage;

  const Integral outside = integrate(missed, 1, target.support, planner, plane_budget / 2);
  if (outside.size == 0 && outside.error == 0) return {};  // a single point has no mass
  const double log_share = outside.log_size() - target.log_mass;
  coverage.missed_share = outside.error <= 1e-3 * outside.size && !std::isnan(log_share)
                              ? from_log(log_share)
                              : sampled_share(target, uncovered, search.best_at, planner);
  return coverage;
}

}  // namespace salvage
