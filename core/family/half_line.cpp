// Continuous families with a lower edge and no upper one.
#include "core/family/families.hpp"

namespace salvage::family {
namespace {

constexpr Axis positive_axis{0, infinity};

Distribution gamma_with(double shape, double rate) {
  return univariate(positive_axis, law::gamma(x(), shape, rate).log_density,
                    [=](Recipe& recipe) { return recipe.gamma(shape) * (1 / rate); });
}

// For a law whose formula is inf - inf at 0.
Distribution above_zero(const law::Law& law, const std::function<Expr(Recipe&)>& draw) {
  Distribution result = univariate(positive_axis, law.log_density, draw);
  result.density.guard = law.support;
  return result;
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
  return univariate({loc, infinity}, law::exponential(x() - loc, rate).log_density,
                    [=](Recipe& recipe) { return loc + log_of(recipe.uniform()) * (-1 / rate); });
}

Distribution weibull(Arguments& args) {
  const double shape = args.positive("shape");
  const double scale = args.positive("scale", 1);
  return univariate(
      positive_axis, law::weibull(x(), shape, scale).log_density,
      [=](Recipe& recipe) { return scale * exp_of(log_of(recipe.exponential()) * (1 / shape)); });
}

Distribution lognormal(Arguments& args) {
  const double mean = args.number("meanlog", 0);
  const double sd = args.positive("sdlog", 1);
  return above_zero(law::lognormal(x(), mean, sd),
                    [=](Recipe& recipe) { return exp_of(mean + sd * recipe.normal()); });
}

Distribution pareto(Arguments& args) {
  const double shape = args.positive("shape");
  const double scale = args.positive("scale", 1);
  return univariate(
      {scale, infinity}, law::pareto(x(), shape, scale).log_density,
      [=](Recipe& recipe) { return scale * exp_of(log_of(recipe.uniform()) * (-1 / shape)); });
}

Distribution inverse_gamma(Arguments& args) {
  const double shape = args.positive("shape");
  const double scale = args.positive("scale", 1);
  return above_zero(law::inverse_gamma(x(), shape, scale), [=](Recipe& recipe) {
    return shape < 1 ? exp_of(std::log(scale) - recipe.log_of_gamma(shape))
                     : scale / recipe.gamma(shape);
  });
}

// Michael, Schucany and Haas (1976), with the larger root formed first, as it has no cancellation.
Distribution inverse_gaussian(Arguments& args) {
  const double mean = args.positive("mean");
  const double shape = args.positive("shape");
  return above_zero(law::inverse_gaussian(x(), mean, shape), [=](Recipe& recipe) {
    const Expr t = mean / (2 * shape) * power(recipe.normal(), 2);
    const Expr root = 1 + t + sqrt_of(t) * sqrt_of(t + 2);
    return select(less(recipe.uniform() * (1 + root), 1), mean * root, mean / root);
  });
}

Distribution f(Arguments& args) {
  const double df1 = args.positive("df1");
  const double df2 = args.positive("df2");
  return above_zero(law::f(x(), df1, df2), [=](Recipe& recipe) {
    const bool in_logs = std::min(df1, df2) < 2;
    const Expr top = in_logs ? recipe.log_of_gamma(df1 / 2) : recipe.gamma(df1 / 2);
    return in_logs ? exp_of(top - recipe.log_of_gamma(df2 / 2) + std::log(df2 / df1))
                   : df2 / df1 * top / recipe.gamma(df2 / 2);
  });
}

Distribution rayleigh(Arguments& args) {
  const double scale = args.positive("scale", 1);
  return univariate(positive_axis, law::scaled(law::rayleigh(x() / scale), scale).log_density,
                    [=](Recipe& recipe) { return scale * sqrt_of(2 * recipe.exponential()); });
}

}  // namespace salvage::family
