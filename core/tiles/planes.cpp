#include "core/tiles/planes.hpp"

#include "core/density/distribution.hpp"
#include "core/density/rounding.hpp"
#include "core/tiles/plane_fit.hpp"
#include "core/tiles/plane_frames.hpp"

namespace salvage {
namespace {

// No further frame is tried after so many units of work.
constexpr double work_for_frames = 3e9;

// A frame in which a normal would do this much better is worth replacing.
constexpr double disappointing = 0.6, normal_rate_each = 0.886;

// With more rounding than this in log f, differences prove too little.
constexpr double most_rounding = 1e-3;

// The largest at these points that have a value.
double rounding_at(const Expr& formula, const std::vector<Location>& points, Planner& planner) {
  Tape tape(formula, &planner);
  double largest = 0;
  for (const Location& point : points) largest = std::max(largest, kernel_rounding(tape, point));
  return largest;
}

std::optional<Tiling> planes_in(const PlaneFrame& plane, const Expr& concave, double log_integral,
                                double& work_spent, Planner& planner) {
  constexpr double spare = 8;
  const size_t dimension = plane.limits.size();
  const Expr formula = substitute(concave, plane.frame.at(first_variables(dimension)));
  const Surface surface = surface_of(formula, dimension, planner);
  double seen = rounding_at(
      formula, {Location(dimension, 0.01), Location(dimension, 1), Location(dimension, -1)},
      planner);
  // The rounding must hold at the points that are touched in the end.
  while (seen <= most_rounding / spare) {
    const double rounding = spare * seen + 1e-13;
    PlaneFit fit = fit_planes(surface, plane.limits, rounding, log_integral - plane.log_volume);
    work_spent += fit.work;
    if (fit.tiles.empty()) break;
    seen = rounding_at(formula, fit.touched, planner);
    if (seen > rounding) continue;
    Tiling tiling{plane.frame, plane.log_volume, std::move(fit.tiles)};
    return std::isfinite(tiling.log_mass()) ? std::optional(std::move(tiling)) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Tiling> planes_above(const Expr& concave, const Box& support, const Ellipsoid& bulk,
                                   double log_integral, Planner& planner) {
  const Expr within_support = select(inside(support), concave, -infinity);
  std::optional<Tiling> best;
  double work_spent = 0;
  for (const PlaneFrame& frame : plane_frames(bulk, support)) {
    if (work_spent > work_for_frames) break;
    std::optional<Tiling> tiling =
        planes_in(frame, within_support, log_integral, work_spent, planner);
    if (tiling && (!best || tiling->log_mass() < best->log_mass())) best = std::move(tiling);
    if (best && std::exp(log_integral - best->log_mass()) >
                    disappointing * std::pow(normal_rate_each, real(support.size())))
      break;
  }
  return best;
}

}  // namespace salvage
