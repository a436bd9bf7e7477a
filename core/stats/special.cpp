#include "core/stats/special.hpp"

#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>
#include <boost/math/special_functions/zeta.hpp>

namespace salvage {
namespace {

namespace policies = boost::math::policies;
using Quiet = policies::policy<
    policies::promote_double<false>, policies::domain_error<policies::ignore_error>,
    policies::pole_error<policies::ignore_error>, policies::overflow_error<policies::ignore_error>>;

}  // namespace

double log_gamma(double x) {
  int sign = 0;
  return lgamma_r(x, &sign);
}

double log_gamma_ratio(double x, double step) {
  const double inverse = boost::math::tgamma_delta_ratio(x, step, Quiet());
  return std::isnormal(inverse) ? -std::log(inverse) : log_gamma(x + step) - log_gamma(x);
}

double digamma(double x) { return std::isinf(x) ? x : boost::math::digamma(x, Quiet()); }

double trigamma(double x) {
  return x == infinity ? 0 : x < 1e-154 ? infinity : boost::math::trigamma(x, Quiet());
}

double zeta(double s) { return boost::math::zeta(s, Quiet()); }

double normal_quantile(double p) {
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * p, Quiet());
}

const std::array<KronrodNode, 21>& kronrod_rule() {
  static const auto rule = [] {
    using Kronrod = boost::math::quadrature::gauss_kronrod<double, 21>;
    using Gauss = boost::math::quadrature::gauss<double, 10>;
    std::array<KronrodNode, 21> nodes{};
    for (size_t i = 0; i <= 10; ++i) {
      const double gauss_weight = i % 2 == 1 ? Gauss::weights()[i / 2] : 0;
      nodes[10 - i] = {-Kronrod::abscissa()[i], Kronrod::weights()[i], gauss_weight};
      nodes[10 + i] = {Kronrod::abscissa()[i], Kronrod::weights()[i], gauss_weight};
    }
    return nodes;
  }();
  return rule;
}

}  // namespace salvage
