#include "core/integral/finiteness.hpp"

#include "core/density/factors.hpp"
#include "core/formula/stable.hpp"
#include "core/integral/quadrature.hpp"
#include "core/search/cells.hpp"

namespace salvage {
namespace {

// Enough to find every pole, which is all that is asked of such an integral.
constexpr double rough = 1e-2;

// `untested` is for linked coordinates, along whose rays and axes nothing diverges.
enum class Verdict { finite, untested, undecided, infinite };

Verdict of_line(LogForm form, const Axis& axis, Planner& planner) {
  form.sum.constant = 0;
  const Integral integral = LineIntegrator(form, 1, {axis}, planner).integrate({axis}, 0, rough);
  return integral.diverges_at      ? Verdict::infinite
         : integral.is_undecided() ? Verdict::undecided
                                   : Verdict::finite;
}

// A line in general position stands for the slab about it.
bool diverges_along_an_axis(const LogForm& form, const Box& support, Planner& planner) {
  std::vector<Expr> general;
  for (const Axis& axis : support) {
    const double share = off_centre + 0.1 * std::fmod(off_centre * real(general.size()), 1);
    const double width = axis.upper - axis.lower;
    const double step =
        (std::isfinite(axis.upper) ? -share : share) * (1 + std::abs(anchor_of(axis)));
    const double x = std::isfinite(width) ? axis.lower + share * width : anchor_of(axis) + step;
    general.emplace_back(axis.integer ? std::round(x) : x);
  }
  for (size_t i = 0; i < support.size(); ++i) {
    std::vector<Expr> line = general;
    line[i] = Expr::variable(0);
    const LogForm along = substitute(form, line);
    if (std::isfinite(along.sum.constant) &&
        of_line(along, support[i], planner) == Verdict::infinite)
      return true;
  }
  return false;
}

// In polar coordinates about the origin, where the pole of 1/|x| and its like lies.
bool diverges_at_the_origin(const LogForm& form, const Box& support, Planner& planner) {
  const Expr radius = Expr::variable(0);
  std::vector<Expr> ray;
  for (const Axis& axis : support) {
    if (axis.integer || !axis.range().holds(0)) return false;
    const double slope = off_centre + 0.1 * std::fmod(off_centre * real(ray.size()), 1);
    ray.push_back(
        slope * (axis.upper > 0 ? std::min(axis.upper, 1.0) : std::max(axis.lower, -1.0)) * radius);
  }
  LogForm along = substitute(form, ray);
  along.sum.add_term(log_of(radius), real(support.size() - 1));
  return of_line(along, {0, 0x1p-200}, planner) == Verdict::infinite;
}

// Only the factors that hold some of these variables are in question.
Verdict verdict_on(const LogForm& form, const Box& support, uint64_t variables, Planner& planner) {
  Verdict worst = Verdict::finite;
  for (const Factor& factor : independent_factors(form, support)) {
    if ((factor.variables & variables) == 0) continue;
    const Marginal own(factor, support);
    if (own.box.size() == 1) {
      worst = std::max(worst, of_line(own.form, own.box[0], planner));
    } else if (diverges_on_a_cone(own.form, own.box, planner) ||
               diverges_along_an_axis(own.form, own.box, planner) ||
               diverges_at_the_origin(own.form, own.box, planner)) {
      return Verdict::infinite;
    } else {
      worst = std::max(worst, Verdict::untested);
    }
  }
  return worst;
}

}  // namespace

void Truth::join(const Truth& other) {
  if (other.infinite_moment != 0 &&
      (infinite_moment == 0 || other.infinite_moment < infinite_moment))
    infinite_moment = other.infinite_moment;
  has_variance = has_variance && other.has_variance;
  is_undecided = is_undecided || other.is_undecided;
}

// In polar coordinates, along a ray in general position.
bool diverges_on_a_cone(const LogForm& form, const Box& support, Planner& planner) {
  const Expr radius = Expr::variable(0);
  const Box line{{1, infinity}};
  for (const unsigned signs : {0b0000U, 0b1111U, 0b0101U, 0b1010U}) {
    std::vector<Expr> ray;
    double open_axes = 0;
    for (const Axis& axis : support) {
      const double slope = 0.5 + std::fmod(0.618 * real(ray.size() + 1), 1);
      const bool down = std::isinf(axis.lower) &&
                        (std::isfinite(axis.upper) || (signs >> ray.size() % 4 & 1U) != 0);
      const bool is_open = std::isinf(axis.upper - axis.lower);
      if (axis.integer) return false;
      open_axes += real(is_open);
      ray.push_back(is_open ? anchor_of(axis) + (down ? -slope : slope) * radius
                            : Expr(axis.lower + (slope - 0.5) * (axis.upper - axis.lower)));
    }
    LogForm along = substitute(form, ray);
    along.sum.constant = 0;
    along.sum.add_term(log_of(radius), open_axes - 1);
    if (open_axes > 0 && LineIntegrator(along, 1, line, planner).tails(line).diverges_at)
      return true;
  }
  return false;
}

// E[weight^(order - 1) |h|^order] under f is the moment of weight x h under the proposal.
Truth finite_moments(const LogForm& density, const Box& support, const Expr& h, Planner& planner,
                     const LogForm& weight) {
  Ranges ranges(support);
  if (std::isfinite(ranges.of(stable_value(h, ranges)).magnitude())) return {.has_variance = true};
  const LogForm size = stable_take_log(h, ranges);
  const uint64_t variables = h.variables() | weight.sum.expr().variables();
  Truth truth;
  for (const int order : {4, 2, 1}) {
    LogForm form = density;
    form.sum.add(size.sum, order);
    form.sum.add(weight.sum, order - 1);
    form.guard = both(form.guard, size.guard);
    const Verdict verdict = verdict_on(form, support, variables, planner);
    if (verdict == Verdict::infinite) truth.infinite_moment = order;
    if (order == 2) truth.is_undecided = verdict == Verdict::undecided;
    truth.has_variance = verdict == Verdict::finite && order > 1;
    if (verdict <= Verdict::untested) break;
  }
  return truth;
}

}  // namespace salvage
