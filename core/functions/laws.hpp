#pragma once

#include "core/functions/builtin.hpp"

// The densities of the families in one dimension, as formulas of a point and of parameters that may
// be formulas too. The families and the functions of R and SciPy are all made from these. With
// constant parameters their arithmetic is in the draws that a seed gives.

namespace salvage::law {

struct Law {
  Expr log_density;  ///< on the support
  Expr support = 1;  ///< a condition on the point
  /// The chance of a value above the point, or else of one up to it, where that has a closed form.
  std::function<Expr(bool above)> tail{};
  /// If it is known: a count or a shape, whose log gamma the other terms all but cancel.
  Expr cancelled = 0;

  [[nodiscard]] Expr density() const { return select(support, vast_exp(log_density), 0); }
};

/// Its density, as a function that a formula calls. It is an error if rounding would swamp that.
Expr called_density(const Law& law, const Operands& call);

using Point = const Expr&;
using Parameter = const Expr&;

/// The law of loc + scale z, given that of z at (x - loc) / scale.
Law scaled(Law standard, Parameter scale);

// Those of a point z are the standard members.
Law normal(Point z);
Law student_t(Point z, Parameter df);
Law cauchy(Point z);
Law laplace(Point z);
Law logistic(Point z);
Law gumbel(Point z);
/// Over one turn, or the whole line, on which it is periodic.
Law von_mises(Point z, Parameter kappa);

Law uniform(Point x, Parameter lower, Parameter upper);
Law beta(Point x, Parameter a, Parameter b);
Law triangular(Point x, Parameter lower, Parameter mode, Parameter upper);

Law gamma(Point x, Parameter shape, Parameter rate);
Law inverse_gamma(Point x, Parameter shape, Parameter scale);
Law inverse_gaussian(Point x, Parameter mean, Parameter shape);
Law f(Point x, Parameter df1, Parameter df2);
Law exponential(Point x, Parameter rate);
Law weibull(Point x, Parameter shape, Parameter scale);
Law rayleigh(Point z);
Law lognormal(Point x, Parameter meanlog, Parameter sdlog);
Law pareto(Point x, Parameter shape, Parameter scale);

Law poisson(Point k, Parameter mean);
Law binomial(Point k, Parameter trials, Parameter p);
Law geometric(Point k, Parameter p);
Law negative_binomial(Point k, Parameter successes, Parameter p);
Law negative_binomial_by_mean(Point k, Parameter successes, Parameter mean);
Law hypergeometric(Point k, Parameter good, Parameter bad, Parameter draws);
Law discrete_uniform(Point k, Parameter lower, Parameter upper);
Law zipf(Point k, Parameter exponent);

/// The log density of Student's t in `dimension` dimensions, at a squared distance from its centre.
Expr log_student(Parameter df, double dimension, const Expr& squared_distance);

}  // namespace salvage::law
