// Continuous families with a lower edge and no upper one.
#include "core/family/families.hpp"
#include "core/stats/special.hpp"

namespace salvage::family {
namespace {

constexpr Axis positive_axis{0, infinity};

Distribution gamma_with(double shape, double rate) {
  return univariate(
      positive_axis,
      (shape - 1) * log_of(x()) - rate * x() + (shape * std::log(rate) - log_gamma(shape)),
      [=](Recipe& recipe) { return recipe.gamma(shape) * (1 / rate); });
}

}  // namespace

Distribution gamma(Arguments& args) {
  const double shape = args.positive("shape");
  return gamma_with(shape, args.rate());
}

Distribution chi_squared(Arguments& args) { return gamma_with(args.positive("df") / 2, 0.5); }

Distribution exponential(Arguments& args) {
  const double rate = args.rate();
  const double loc = args.number("loc", 0);
  return univariate({loc, infinity}, std::log(rate) - rate * (x() - loc),
                    [=](Recipe& recipe) { return loc + log_of(recipe.uniform()) * (-1 / rate); });
}

Distribution weibull(Arguments& args) {
  const double shape = args.positive("shape");
  const double scale = args.positive("scale", 1);
  const Expr z = x() / scale;
  return univariate(
      positive_axis, std::log(shape / scale) + (shape - 1) * log_of(z) - power(z, shape),
      [=](Recipe& recipe) { return scale * exp_of(log_of(recipe.exponential()) * (1 / shape)); });
}

Distribution lognormal(Arguments& args) {
  const double mean = args.number("meanlog", 0);
  const double sd = args.positive("sdlog", 1);
  const Expr z = (log_of(x()) - mean) / sd;
  Distribution result =
      univariate(positive_axis, -0.5 * power(z, 2) - log_of(x()) - std::log(sd * std::sqrt(2 * pi)),
                 [=](Recipe& recipe) { return exp_of(mean + sd * recipe.normal()); });
  result.density.guard = less(0, x());  // at 0 the formula is inf - inf
  return result;
}

Distribution pareto(Arguments& args) {
  const double shape = args.positive("shape");
  const double scale = args.positive("scale", 1);
  return univariate(
      {scale, infinity}, std::log(shape / scale) - (shape + 1) * log_of(x() / scale),
      [=](Recipe& recipe) { return scale * exp_of(log_of(recipe.uniform()) * (-1 / shape)); });
}

}  // namespace salvage::family
