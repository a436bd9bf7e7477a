#include "core/integral/expectation.hpp"

#include "core/density/factors.hpp"
#include "core/integral/plane_quadrature.hpp"
#include "core/search/cells.hpp"

namespace salvage {
namespace {

// The shortest decimal within `slack` of the value: the digits that the quadrature can vouch for.
double without_noise(double value, double slack) {
  if (std::abs(value) <= slack) return 0;
  for (int digits = 1; digits < 17; ++digits) {
    const double rounded = std::strtod(fmt::format("{:.{}g}", value, digits).c_str(), nullptr);
    if (std::abs(rounded - value) <= slack) return rounded;
  }
  return value;
}

// In several dimensions: whether the integral in polar coordinates diverges along a ray in general
// position, and so over a cone about it.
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
    along.sum.add_term(log_of(radius), open_axes - 1);
    if (open_axes > 0 && LineIntegrator(along, 1, line, planner).has_infinite_tail(line))
      return true;
  }
  return false;
}

Truth of_marginal(const LogForm& density, double log_mass, const Box& support, const Expr& h,
                  Planner& planner) {
  Truth truth{.infinite_moment = infinite_moment(density, support, h, {}, planner)};
  if (truth.infinite_moment == 1) return truth;
  Integral integral = integrate(density, h, support, planner);
  if (integral.diverges_at) return {.infinite_moment = 1};
  if (!integral.is_accurate() || std::isnan(log_mass)) return truth;

  double unit = std::exp(integral.log_scale - log_mass);
  double centre = 0;
  if (support.size() == 1 && !is_extreme(h) && std::abs(integral.value) > 0.999 * integral.size) {
    // The mean may be far larger than the spread: take it out, and integrate what is left.
    const Integral rest = integrate(density, h - integral.value * unit, support, planner);
    if (rest.is_accurate()) {
      centre = integral.value * unit;
      integral = rest;
      unit = std::exp(rest.log_scale - log_mass);
    }
  }
  const double value = centre + integral.value * unit;
  const double noise = support.size() == 1 ? 2e-13 : 1e-9;
  if (std::isfinite(value))
    truth.value = without_noise(value, noise * integral.size * unit + 4e-16 * std::abs(centre));
  return truth;
}

// Coordinates that are independent of those in h need no integral.
Truth of_term(const LogForm& density, double log_mass, const Box& support, const Expr& h,
              Planner& planner) {
  const std::vector<Factor> factors = independent_factors(density, support, h.variables());
  if (factors.size() == 1) return of_marginal(density, log_mass, support, h, planner);
  const Marginal own(
      *std::find_if(factors.begin(), factors.end(),
                    [&](const Factor& f) { return (f.variables & h.variables()) != 0; }),
      support);
  const Integral mass = integrate(own.form, 1, own.box, planner);
  return of_marginal(own.form, mass.is_accurate() ? mass.log_size() : unknown, own.box,
                     substitute(h, own.renumbering), planner);
}

}  // namespace

double log_integral(const Distribution& distribution, Planner& planner) {
  double log_mass = 0;
  for (const Factor& factor : independent_factors(distribution.density, distribution.support)) {
    const Marginal marginal(factor, distribution.support);
    Integral integral = integrate(marginal.form, 1, marginal.box, planner);
    if (marginal.box.size() > 2 && diverges_on_a_cone(marginal.form, marginal.box, planner))
      integral.diverges_at = infinity;
    if (integral.diverges_at) {
      const double where = *integral.diverges_at;
      const std::string_view variable = distribution.dimension() == 1 ? "x" : "a coordinate";
      throw bad_input(
          fmt::format("{} has no finite integral: it {}", distribution.text,
                      std::isinf(where)
                          ? fmt::format("falls too slowly as {} goes to {}", variable, where)
                          : fmt::format("has too strong a pole at {} = {:.6g}", variable, where)),
          "check the formula, or narrow its range (lower= and upper=, or a window)");
    }
    if (integral.size == 0 && integral.error == 0) {
      throw bad_input(distribution.text + " is zero everywhere",
                      "check the formula and its limits");
    }
    log_mass += integral.is_accurate() ? integral.log_size() : unknown;
  }
  return log_mass;
}

Truth expectation(const LogForm& density, double log_mass, const Box& support, const Expr& h,
                  Planner& planner) {
  if (h.is_constant()) return {.value = h.value()};
  const Linear parts = Linear::of(h);
  const bool splits = support.size() > 1 && parts.terms().size() > 1 &&
                      independent_factors(density, support, h.variables()).size() <
                          independent_factors(density, support).size();
  if (!splits) return of_term(density, log_mass, support, h, planner);
  // A sum over independent coordinates is taken term by term.
  Truth total{.value = parts.constant};
  for (const auto& [term, coefficient] : parts.terms()) {
    const Truth truth = of_term(density, log_mass, support, term, planner);
    total.value += coefficient * truth.value;
    if (truth.infinite_moment != 0 &&
        (total.infinite_moment == 0 || truth.infinite_moment < total.infinite_moment)) {
      total.infinite_moment = truth.infinite_moment;
    }
  }
  return total;
}

// E[weight^(order - 1) |h|^order] under f is the moment of weight x h under the proposal.
int infinite_moment(const LogForm& density, const Box& support, const Expr& h,
                    const LogForm& weight, Planner& planner) {
  Ranges ranges(support);
  if (std::isfinite(ranges.of(h).magnitude())) return 0;
  const LogForm size = take_log(h, ranges);
  int least = 0;
  for (const int order : {4, 2, 1}) {
    LogForm form = density;
    form.sum.add(size.sum, order);
    form.sum.add(weight.sum, order - 1);
    form.guard = both(form.guard, size.guard);
    const bool diverges = support.size() > 1 ? diverges_on_a_cone(form, support, planner)
                                             : LineIntegrator(form, 1, support, planner)
                                                   .integrate(support, 0, 1e-2)
                                                   .diverges_at.has_value();
    if (!diverges) break;
    least = order;
  }
  return least;
}

}  // namespace salvage
