// Continuous families on an interval.
#include "core/family/families.hpp"
#include "core/stats/special.hpp"

namespace salvage::family {

Distribution uniform(Arguments& args) {
  const double lower = args.number("lower", 0);
  const double upper = args.number("upper", 1);
  args.require(upper > lower && std::isfinite(upper - lower), "upper", upper,
               fmt::format("above lower = {}", lower));
  return univariate({lower, upper}, -std::log(upper - lower),
                    [=](Recipe& recipe) { return lower + (upper - lower) * recipe.uniform(); });
}

Distribution beta(Arguments& args) {
  const double a = args.positive("alpha");
  const double b = args.positive("beta");
  const double log_beta =
      log_gamma(std::min(a, b)) - log_gamma_ratio(std::max(a, b), std::min(a, b));
  const Expr log_rest = b <= 1e4 ? log_of(1 - x()) : call(Op::log1p, -x());
  return univariate({0, 1}, (a - 1) * log_of(x()) + (b - 1) * log_rest - log_beta,
                    [=](Recipe& recipe) {
                      if (b == 1) return exp_of(log_of(recipe.uniform()) * (1 / a));
                      if (a == 1) return -call(Op::expm1, log_of(recipe.uniform()) * (1 / b));
                      if (a < 1 || b < 1) {
                        const Expr first = recipe.log_gamma(a);
                        return 1 / (1 + exp_of(recipe.log_gamma(b) - first));
                      }
                      const Expr first = recipe.gamma(a);
                      return first / (first + recipe.gamma(b));
                    });
}

}  // namespace salvage::family
