#include "core/envelope/bulk.hpp"

#include "core/search/cells.hpp"
#include "core/search/peak_search.hpp"
#include "core/steps/piecewise.hpp"

namespace salvage {
namespace {

// The search for a mode: a tolerance, and work as for box_budget().
constexpr double mode_tolerance = 1e-3, proof_work = 5e4, mode_climb_work = 2e4;

// A mode, and how far from it along the axis the density has fallen by about a third.
Bulk around_mode(const Distribution& target, size_t axis, Planner& planner) {
  PeakSearch search(target.density.expr(), planner);
  search.prove(target.support, mode_tolerance, proof_work);
  if (!search.has_peak() || search.pole) return {anchor_of(target.support[axis])};
  search.climb(target.support, search.best_at, std::vector<double>(target.dimension(), 1),
               mode_climb_work);
  search.climb_in_logs(target.support, mode_tolerance, mode_climb_work);
  const std::vector<double> mode = search.best_at;
  const double top = search.best.lo;
  for (int exponent = std::ilogb(near_limit); exponent < std::ilogb(far_limit); ++exponent) {
    double highest = -infinity;
    for (const double side : {-1.0, 1.0}) {
      std::vector<double> point = mode;
      point[axis] += std::ldexp(side, exponent);
      const bool is_step =
          point[axis] != mode[axis] && (exponent >= 0 || !target.support[axis].integer);
      highest = std::max(highest, is_step ? search.offer(point).lo : top);
    }
    if (highest < top - 0.4) return {mode[axis], std::ldexp(1.0, exponent)};
  }
  return {mode[axis]};
}

}  // namespace

Bulk bulk_of(const Distribution& target, size_t axis, Planner& planner) {
  if (target.dimension() > 1) return around_mode(target, axis, planner);
  try {
    const Piecewise steps = Piecewise::above(target, planner);
    const double spread = (steps.quantile(0.75) - steps.quantile(0.25)) / 2;
    return {steps.quantile(0.5), spread > 0 ? spread : 1, true};
  } catch (const Error&) {
    return {anchor_of(target.support[axis])};
  }
}

}  // namespace salvage
