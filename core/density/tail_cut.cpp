#include "core/density/tail_cut.hpp"

#include "core/search/cells.hpp"
#include "core/search/peak_search.hpp"

namespace salvage {
namespace {

// e^-28 is 7e-13 of the mass per unit of log distance: what a built envelope may leave out.
constexpr double log_negligible = -28;

// A cut is made no further out than this, as steps cannot be bounded close to where digits run out.
constexpr double log_far_enough = 10 * log_negligible;

// A logarithm that is not known to within this says nothing of the density's trend.
constexpr double widest_legible = 1;

// The walk takes four steps to each doubling, so that it lands between "negligible" and
// "illegible".
constexpr double stride = 1.189207115002721;

// The search for the mode, which need only be near: a tolerance, and work as for box_budget().
constexpr double mode_tolerance = 0.1, mode_work = 2e4;

bool is_legible(const Interval& value) {
  return !value.partial && (value.hi == -infinity || value.width() <= widest_legible ||
                            (value.hi < 0 && value.width() <= 1e-6 * -value.hi));
}

// Walks out from the mode. Returns the place of least mass before the formula gives out.
std::optional<double> cut_beyond(double mode, double side, bool integer, Tape& log_density) {
  double top = -infinity;
  double least = infinity;
  std::optional<double> place;
  const double limit = integer ? integer_limit : far_limit;
  double distance = integer ? 1 : std::max(std::abs(mode) * 0x1p-44, near_limit);
  while (distance < limit) {
    const double x = mode + side * (integer ? std::ceil(distance) : distance);
    const Interval value = log_density.range(std::array{x});
    const double log_mass = value.hi + std::log(distance);
    const bool is_negligible = !value.partial && log_mass < top + log_negligible;
    if (is_negligible) {
      if (log_mass < least && least > top + log_far_enough) place = x;
      least = std::min(least, log_mass);
    } else if (is_legible(value)) {
      top = std::max(top, log_mass);
      least = infinity;
      place.reset();
    } else if (place) {
      return place;
    }
    distance *= stride;
  }
  return std::nullopt;
}

}  // namespace

Axis without_illegible_tails(const LogForm& density, const Axis& support, Planner& planner) {
  const Expr formula = Ranges({support}).simplify(density.expr());
  Tape log_density(formula, &planner);
  const Axis limits = within_limits(support);
  Axis kept = support;
  for (const double side : {-1.0, 1.0}) {
    double& end = side < 0 ? kept.lower : kept.upper;
    if (std::isfinite(end)) continue;
    const Interval far = log_density.range(std::array{side < 0 ? limits.lower : limits.upper});
    // At a zero of an oscillation only the upper end is known, and that is enough.
    if (is_legible(far) || (!far.partial && far.hi + std::log(far_limit) < 2 * log_negligible))
      continue;
    PeakSearch search(formula, planner);
    search.prove({support}, mode_tolerance, mode_work);
    const double mode = search.has_peak() ? search.best_at[0] : anchor_of(support);
    end = cut_beyond(mode, side, support.integer, log_density).value_or(end);
  }
  return kept;
}

}  // namespace salvage
