#include "core/density/expectation.hpp"

#include "core/density/plane_quadrature.hpp"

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

// E[weight^(order - 1) |h|^order] under f is the moment of weight x h under the proposal.
int first_infinite(const LogForm& density, const Box& support, const Expr& h, const LogForm& weight,
                   const std::vector<double>& poles) {
  Ranges ranges(support);
  const LogForm size = take_log(h, ranges);
  for (const int order : {1, 2, 4}) {
    LogForm form = density;
    form.sum.add(size.sum, order);
    form.sum.add(weight.sum, order - 1);
    form.guard = both(form.guard, size.guard);
    if (LineIntegrator(form, 1, support).diverges(support, 0, poles)) return order;
  }
  return 0;
}

}  // namespace

double log_integral(const Distribution& distribution) {
  const Integral integral = integrate(distribution.density, 1, distribution.support);
  if (integral.diverges_at) {
    const double where = *integral.diverges_at;
    throw bad_input(
        fmt::format("{} has no finite integral: it {}", distribution.text,
                    std::isinf(where) ? fmt::format("falls too slowly as x goes to {}", where)
                                      : fmt::format("has too strong a pole at x = {:.6g}", where)),
        "check the formula, or limit its range with lower= and upper=");
  }
  if (integral.size == 0 && integral.error == 0) {
    throw bad_input(distribution.text + " is zero everywhere", "check the formula and its limits");
  }
  return integral.is_accurate() ? integral.log_size() : unknown;
}

Truth expectation(const LogForm& density, double log_mass, const Box& support, const Expr& h) {
  if (h.is_constant()) return {.value = h.value()};
  Integral integral = integrate(density, h, support);
  Truth truth;
  if (integral.diverges_at) return {.infinite_moment = 1};
  if (support.size() == 1)
    truth.infinite_moment = first_infinite(density, support, h, {}, integral.poles);
  if (!integral.is_accurate() || std::isnan(log_mass)) return truth;

  double unit = std::exp(integral.log_scale - log_mass);
  double centre = 0;
  if (support.size() == 1 && !is_extreme(h) && std::abs(integral.value) > 0.999 * integral.size) {
    // The mean may be far larger than the spread: take it out, and integrate what is left.
    const Integral rest = integrate(density, h - integral.value * unit, support);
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

int infinite_moment(const LogForm& density, const Box& support, const Expr& h,
                    const LogForm& weight) {
  return first_infinite(density, support, h, weight, integrate(density, h, support).poles);
}

}  // namespace salvage
