#include "core/integral/expectation.hpp"

#include "core/base/text.hpp"
#include "core/density/factors.hpp"
#include "core/integral/plane_quadrature.hpp"

namespace salvage {
namespace {

// Shares of the mean of |h|: the estimated error above which no truth is given, and the usual
// error, below which its digits are dropped.
constexpr double promised_on_a_line = 1e-9, noise_on_a_line = 2e-13, noise_in_a_plane = 1e-9;

// With this share of a second moment at the place of a cut, the rest may be infinite.
constexpr double unsettled_share = 1e-3;

// Two units in the last place.
constexpr double last_bits = 4e-16;

// An integral that is this share of that of the absolute value comes from an h of one sign.
constexpr double of_one_sign = 0.999;

// A truth takes several integrals, each of some thousands of values.
bool is_too_costly(const Expr& h) {
  constexpr size_t most_steps = 100'000;
  const Tape tape(h);
  return tape.has_loop() && tape.size() > most_steps;
}

// The shortest decimal within `slack` of the value: the digits that the quadrature can vouch for.
double without_noise(double value, double slack) {
  if (std::abs(value) <= slack) return 0;
  for (int digits = 1; digits < 17; ++digits) {
    const double rounded = rounded_to(value, digits);
    if (std::abs(rounded - value) <= slack) return rounded;
  }
  return value;
}

Truth of_marginal(const LogForm& density, double log_mass, const Box& support, const Expr& h,
                  Planner& planner) {
  const bool is_line = support.size() == 1;
  Truth truth = finite_moments(density, support, h, planner);
  if (truth.infinite_moment == 1 || std::isnan(log_mass)) return truth;
  Integral integral = integrate(density, h, support, planner);
  if (integral.diverges_at) return {.infinite_moment = 1};
  if (!integral.is_accurate()) return truth;

  // In a plane, that the nodes saw nothing does not show that there is nothing.
  if (!is_line && integral.size == 0 && !Ranges(support).of(h).is_zero()) return truth;

  double unit = std::exp(integral.log_scale - log_mass);
  double centre = 0;
  if (is_line && !is_extreme(h) && std::abs(integral.value) > of_one_sign * integral.size) {
    // The mean may be far larger than the spread: take it out, and integrate what is left.
    const Integral rest = integrate(density, h - integral.value * unit, support, planner);
    if (rest.is_accurate()) {
      centre = integral.value * unit;
      integral = rest;
      unit = std::exp(rest.log_scale - log_mass);
    }
  }
  const double value = centre + integral.value * unit;
  const double usual = (is_line ? noise_on_a_line : noise_in_a_plane) * integral.size * unit +
                       last_bits * std::abs(centre);
  // A kernel's integral has an error of its own, and a large logarithm its rounding.
  double mass_error = last_bits * std::abs(log_mass);
  if (is_line && log_mass != 0) {
    const Integral mass = integrate(density, 1, support, planner);
    mass_error += mass.error / mass.size;
  }
  const double error = (integral.error + mass_error * std::abs(integral.value)) * unit;
  // The estimate is a cautious one, so only one far above the usual error costs digits.
  const double promised = is_line ? promised_on_a_line : known_integral;
  if (std::isfinite(value) && error <= promised * (integral.size * unit + std::abs(centre)))
    truth.value = without_noise(value, is_line && error > 100 * usual ? error / 4 : usual);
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

Truth of_sum(const LogForm& density, double log_mass, const Box& support, const Expr& h,
             Planner& planner) {
  if (h.is_constant()) return {.value = h.value(), .has_variance = true};
  const Linear parts = Linear::of(h);
  const bool splits = support.size() > 1 && parts.terms().size() > 1 &&
                      independent_factors(density, support, h.variables()).size() <
                          independent_factors(density, support).size();
  if (!splits) return of_term(density, log_mass, support, h, planner);
  // A sum over independent coordinates is taken term by term.
  Truth total{.value = parts.constant, .has_variance = true};
  for (const auto& [term, coefficient] : parts.terms()) {
    const Truth truth = of_term(density, log_mass, support, term, planner);
    total.value += coefficient * truth.value;
    total.join(truth);
  }
  return total;
}

// A tail that was cut off has a negligible mass, but h may make up for that.
Truth minding_cuts(Truth truth, const Distribution& distribution, const Expr& h, Planner& planner) {
  for (const double end : distribution.cut_ends) {
    const auto share_beyond = [&](const Expr& function) {
      LineIntegrator line(distribution.density, function, distribution.support, planner);
      const double log_whole = line.integrate(distribution.support, 0, known_integral).log_size();
      return std::exp(line.log_size().range(std::array{end}).hi + std::log(std::abs(end)) -
                      log_whole);
    };
    if (share_beyond(h) > promised_on_a_line) truth.value = unknown;
    if (truth.has_variance && share_beyond(h * h) > unsettled_share)
      truth = {.value = truth.value, .is_undecided = true};
  }
  return truth;
}

}  // namespace

double log_integral(const Distribution& distribution, Planner& planner, uint64_t budget) {
  double log_mass = 0;
  for (const Factor& factor : independent_factors(distribution.density, distribution.support)) {
    const Marginal marginal(factor, distribution.support);
    Integral integral = integrate(marginal.form, 1, marginal.box, planner, budget);
    if (marginal.box.size() > 1 && integral.is_undecided() &&
        diverges_on_a_cone(marginal.form, marginal.box, planner))
      integral.diverges_at = infinity;
    if (integral.diverges_at) {
      const double where = *integral.diverges_at;
      const std::string variable =
          distribution.dimension() == 1 ? distribution.coordinates()[0] : "a coordinate";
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

Truth expectation(const Distribution& distribution, const Expr& h, Planner& planner) {
  if (is_too_costly(h)) return {};
  const Distribution own = carefully(distribution);
  return minding_cuts(of_sum(own.density, own.log_mass, own.support, h, planner), own, h, planner);
}

Truth finite_moments(const Distribution& distribution, const Expr& h, Planner& planner) {
  if (is_too_costly(h)) return {};
  const Distribution own = carefully(distribution);
  return minding_cuts(finite_moments(own.density, own.support, h, planner), own, h, planner);
}

}  // namespace salvage
