// Location-scale families on the whole line.
#include "core/family/families.hpp"

namespace salvage::family {
namespace {

using Standard = std::function<law::Law(law::Point)>;

// `standard` and `draw` are those of the standard member.
Distribution located(double loc, double scale, const Standard& standard,
                     const std::function<Expr(Recipe&)>& draw) {
  return univariate({}, law::scaled(standard((x() - loc) / scale), scale).log_density,
                    [=](Recipe& recipe) { return loc + scale * draw(recipe); });
}

Distribution located(Arguments& args, const Standard& standard,
                     const std::function<Expr(Recipe&)>& draw) {
  const double loc = args.number("loc", 0);
  return located(loc, args.positive("scale", 1), standard, draw);
}

}  // namespace

Expr student_radius(double df, Recipe& recipe) {
  if (df < 2) return exp_of(0.5 * (std::log(df / 2) - recipe.log_of_gamma(df / 2)));
  return call(Op::sqrt, df / 2 / recipe.gamma(df / 2));
}

Distribution normal(Arguments& args) {
  const double mean = args.number("mean", 0);
  return located(mean, args.positive("sd", 1), law::normal,
                 [](Recipe& recipe) { return recipe.normal(); });
}

Distribution student_t(Arguments& args) {
  const double df = args.positive("df");
  return located(
      args, [=](const Expr& z) { return law::student_t(z, df); },
      [=](Recipe& recipe) {
        const Expr z = recipe.normal();
        return z * student_radius(df, recipe);
      });
}

Distribution cauchy(Arguments& args) {
  return located(args, law::cauchy,
                 [](Recipe& recipe) { return call(Op::cauchy_quantile, recipe.uniform()); });
}

Distribution laplace(Arguments& args) {
  return located(args, law::laplace, [](Recipe& recipe) {
    const Expr v = recipe.uniform() - 0.5;
    return -call(Op::sign, v) * log_of(1 - 2 * abs_of(v));
  });
}

Distribution logistic(Arguments& args) {
  return located(args, law::logistic, [](Recipe& recipe) {
    const Expr u = recipe.uniform();
    return log_of(u / (1 - u));
  });
}

Distribution gumbel(Arguments& args) {
  return located(args, law::gumbel, [](Recipe& recipe) { return -log_of(recipe.exponential()); });
}

}  // namespace salvage::family
