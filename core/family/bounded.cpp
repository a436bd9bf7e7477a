// Continuous families on an interval.
#include "core/family/families.hpp"

namespace salvage::family {

Distribution uniform(Arguments& args) {
  const double lower = args.number("lower", 0);
  const double upper = args.number("upper", 1);
  args.require(upper > lower && std::isfinite(upper - lower), "upper", upper,
               fmt::format("above lower = {}", lower));
  return univariate({lower, upper}, law::uniform(x(), lower, upper).log_density,
                    [=](Recipe& recipe) { return lower + (upper - lower) * recipe.uniform(); });
}

Distribution beta(Arguments& args) {
  const double a = args.positive("alpha");
  const double b = args.positive("beta");
  return univariate({0, 1}, law::beta(x(), a, b).log_density, [=](Recipe& recipe) {
    if (b == 1) return exp_of(log_of(recipe.uniform()) * (1 / a));
    if (a == 1) return -call(Op::expm1, log_of(recipe.uniform()) * (1 / b));
    if (a < 1 || b < 1) {
      const Expr first = recipe.log_of_gamma(a);
      return 1 / (1 + exp_of(recipe.log_of_gamma(b) - first));
    }
    const Expr first = recipe.gamma(a);
    return first / (first + recipe.gamma(b));
  });
}

Distribution triangular(Arguments& args) {
  const double lower = args.number("lower");
  const double mode = args.number("mode");
  const double upper = args.number("upper");
  const double width = upper - lower;
  args.require(width > 0 && std::isfinite(width), "upper", upper,
               fmt::format("above lower = {}", lower));
  args.require(lower <= mode && mode <= upper, "mode", mode, "from lower to upper");
  const double left = (mode - lower) / width;
  const double right = (upper - mode) / width;
  return univariate({lower, upper}, law::triangular(x(), lower, mode, upper).log_density,
                    [=](Recipe& recipe) {
                      const Expr u = recipe.uniform();
                      return select(less(u, left), lower + width * sqrt_of(left * u),
                                    upper - width * sqrt_of(right * (1 - u)));
                    });
}

Distribution von_mises(Arguments& args) {
  const double mean = args.number("mean");
  args.require(std::abs(mean) <= 1e6, "mean", mean, "an angle in radians");
  const double kappa = args.number("kappa");
  args.require(kappa >= 0 && kappa <= 1e60, "kappa", kappa, "from 0 to 1e60");
  return by_steps(args, {mean - pi, mean + pi}, law::von_mises(x() - mean, kappa).log_density);
}

}  // namespace salvage::family
