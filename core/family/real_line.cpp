// Location-scale families on the whole line.
#include "core/family/families.hpp"
#include "core/stats/special.hpp"

namespace salvage::family {
namespace {

// `log_density` and `draw` are those of the standard member.
Distribution located(double loc, double scale, const std::function<Expr(const Expr&)>& log_density,
                     const std::function<Expr(Recipe&)>& draw) {
  return univariate({}, log_density((x() - loc) / scale) - std::log(scale),
                    [=](Recipe& recipe) { return loc + scale * draw(recipe); });
}

Distribution located(Arguments& args, const std::function<Expr(const Expr&)>& log_density,
                     const std::function<Expr(Recipe&)>& draw) {
  const double loc = args.number("loc", 0);
  return located(loc, args.positive("scale", 1), log_density, draw);
}

}  // namespace

Expr log_student(double df, double dimension, const Expr& squared_distance) {
  // log1p is needed for a large df only, and would hide the power from the ratio f/g.
  const Expr spread = squared_distance / df;
  const Expr logarithm = df <= 100 ? log_of(1 + spread) : call(Op::log1p, spread);
  return log_gamma_ratio(df / 2, dimension / 2) - dimension / 2 * std::log(df * pi) -
         (df + dimension) / 2 * logarithm;
}

Expr student_radius(double df, Recipe& recipe) {
  if (df < 2) return exp_of(0.5 * (std::log(df / 2) - recipe.log_gamma(df / 2)));
  return call(Op::sqrt, df / 2 / recipe.gamma(df / 2));
}

Distribution normal(Arguments& args) {
  const double mean = args.number("mean", 0);
  return located(
      mean, args.positive("sd", 1),
      [](const Expr& z) { return -0.5 * power(z, 2) - 0.5 * std::log(2 * pi); },
      [](Recipe& recipe) { return recipe.normal(); });
}

Distribution student_t(Arguments& args) {
  const double df = args.positive("df");
  return located(
      args, [=](const Expr& z) { return log_student(df, 1, power(z, 2)); },
      [=](Recipe& recipe) {
        const Expr z = recipe.normal();
        return z * student_radius(df, recipe);
      });
}

Distribution cauchy(Arguments& args) {
  return located(
      args, [](const Expr& z) { return -log_of(1 + power(z, 2)) - std::log(pi); },
      [](Recipe& recipe) { return call(Op::cauchy_quantile, recipe.uniform()); });
}

Distribution laplace(Arguments& args) {
  return located(
      args, [](const Expr& z) { return -abs_of(z) - std::numbers::ln2; },
      [](Recipe& recipe) {
        const Expr v = recipe.uniform() - 0.5;
        return -call(Op::sign, v) * log_of(1 - 2 * abs_of(v));
      });
}

Distribution logistic(Arguments& args) {
  return located(
      args, [](const Expr& z) { return -abs_of(z) - 2 * call(Op::log1p, exp_of(-abs_of(z))); },
      [](Recipe& recipe) {
        const Expr u = recipe.uniform();
        return log_of(u / (1 - u));
      });
}

}  // namespace salvage::family
