#include "core/stats/bessel.hpp"

#include <boost/math/special_functions/bessel.hpp>

#include "core/stats/special.hpp"

namespace salvage {
namespace {

namespace policies = boost::math::policies;
using Policy = policies::policy<policies::promote_double<false>,
                                policies::domain_error<policies::ignore_error>,
                                policies::overflow_error<policies::ignore_error>>;

// From this hypot(order, x) on, so many terms of Debye's expansion are good to 1e-16.
constexpr double debye_start = 60;
constexpr size_t debye_terms = 11;

using Polynomial = std::array<double, 3 * debye_terms>;

// u_0 = 1, and u_k+1 = t^2 (1 - t^2) u_k' / 2 + the integral of (1 - 5 t^2) u_k / 8.
constexpr auto debye_polynomials = [] {
  std::array<Polynomial, debye_terms> u{};
  u[0][0] = 1;
  for (size_t k = 0; k + 1 < debye_terms; ++k) {
    for (size_t p = k; p <= 3 * k; p += 2) {
      u[k + 1][p + 1] += u[k][p] * (real(p) / 2 + 1 / (8 * real(p + 1)));
      u[k + 1][p + 3] -= u[k][p] * (real(p) / 2 + 5 / (8 * real(p + 3)));
    }
  }
  return u;
}();

// The log of the sum of sign^k u_k(t) / order^k, with t = order / s. The lowest power in u_k is
// t^k, so the order may be 0.
double log_debye_sum(double order, double s, double sign) {
  const double t_squared = square(order / s);
  double sum = 0;
  for (size_t k = debye_terms - 1; k > 0; --k) {
    double term = 0;
    for (size_t j = k + 1; j-- > 0;) term = term * t_squared + debye_polynomials[k][k + 2 * j];
    sum = (sum + term) * sign / s;
  }
  return std::log1p(sum);
}

// log(K(x) x^order) + x where K overflows, which below debye_start takes an x under 1e-3.
double log_reduced_k_near_zero(double order, double x) {
  const double next_term = order > 2 ? x * x / (4 * (order - 1)) : 0;
  return log_gamma(order) + (order - 1) * std::numbers::ln2 - next_term + x;
}

double log_reduced_k_by_debye(double order, double x, double s) {
  return order * std::log(order + s) - order * (order / (s + x)) + std::log(pi / 2 / s) / 2 +
         log_debye_sum(order, s, -1);
}

}  // namespace

double log_reduced_bessel_i(double order, double x) {
  if (!(order >= 0 && x >= 0)) return unknown;
  if (x == infinity || order == infinity) return -x;
  const double quarter = x * x / 4;
  if (quarter <= order + 1) {
    double sum = 0;
    double term = 1;
    for (int k = 1; term > 1e-17 * sum; ++k) sum += term *= quarter / (k * (order + k));
    return std::log1p(sum) - x;
  }
  const double s = std::hypot(order, x);
  if (s < debye_start) {
    return std::log(boost::math::cyl_bessel_i(order, x, Policy()) * std::exp(-x)) +
           log_gamma(order + 1) - order * std::log(x / 2);
  }
  return order * (order / (s + x)) - order * std::log(order / 2 + s / 2) + log_gamma(order + 1) -
         (std::log(2 * pi) + std::log(s)) / 2 + log_debye_sum(order, s, 1);
}

double log_scaled_bessel_k(double order, double x) {
  if (!(order >= 0 && x >= 0)) return unknown;
  if (x == 0 || order == infinity) return infinity;
  if (x == infinity) return -infinity;
  const double s = std::hypot(order, x);
  if (s >= debye_start) {
    const double ratio = order / x;
    const double angle = std::isinf(ratio) ? std::log(2 * order) - std::log(x) : std::asinh(ratio);
    return order * angle - order * (order / (s + x)) + std::log(pi / 2 / s) / 2 +
           log_debye_sum(order, s, -1);
  }
  const double value = boost::math::cyl_bessel_k(order, x, Policy()) * std::exp(x);
  return value < 1e280 ? std::log(value) : log_reduced_k_near_zero(order, x) - order * std::log(x);
}

double log_reduced_bessel_k(double order, double x) {
  if (!(order > 0 && x >= 0)) return log_scaled_bessel_k(order, x);
  if (x == infinity) return order == 0.5 ? std::log(pi / 2) / 2 : (order - 0.5) * infinity;
  const double s = std::hypot(order, x);
  if (s >= debye_start) return log_reduced_k_by_debye(order, x, s);
  const double value = x == 0 ? infinity : boost::math::cyl_bessel_k(order, x, Policy());
  return value < 1e280 ? std::log(value * std::pow(x, order)) + x
                       : log_reduced_k_near_zero(order, x);
}

double bessel_j(double order, double x) {
  if (!(order >= 0 && x >= 0)) return unknown;
  if (x == infinity || order == infinity ||
      (order > 0 && order * std::log(x / 2) - log_gamma(order + 1) < -746))
    return 0;
  try {
    return order > 1e6 ? unknown : boost::math::cyl_bessel_j(order, x, Policy());
  } catch (const std::runtime_error&) {
    return unknown;
  }
}

}  // namespace salvage
