#pragma once

#include "core/family/arguments.hpp"
#include "core/functions/laws.hpp"

// Each family's checks and sampler, beside its law. The table in catalogue.cpp gives their
// parameters.

namespace salvage::family {

// real_line.cpp
Distribution normal(Arguments& args);
Distribution student_t(Arguments& args);
Distribution cauchy(Arguments& args);
Distribution laplace(Arguments& args);
Distribution logistic(Arguments& args);
Distribution gumbel(Arguments& args);

// bounded.cpp
Distribution uniform(Arguments& args);
Distribution beta(Arguments& args);
Distribution triangular(Arguments& args);
Distribution von_mises(Arguments& args);

// half_line.cpp
Distribution gamma(Arguments& args);
Distribution chi_squared(Arguments& args);
Distribution exponential(Arguments& args);
Distribution weibull(Arguments& args);
Distribution lognormal(Arguments& args);
Distribution pareto(Arguments& args);
Distribution inverse_gamma(Arguments& args);
Distribution inverse_gaussian(Arguments& args);
Distribution f(Arguments& args);
Distribution rayleigh(Arguments& args);

// discrete.cpp
Distribution poisson(Arguments& args);
Distribution binomial(Arguments& args);
Distribution geometric(Arguments& args);
Distribution discrete_uniform(Arguments& args);
Distribution categorical(Arguments& args);
Distribution negative_binomial(Arguments& args);
Distribution hypergeometric(Arguments& args);
Distribution zipf(Arguments& args);

// tables.cpp
Distribution tabulated(Arguments& args);
Distribution histogram(Arguments& args);

// elliptical.cpp
Distribution mvnormal(Arguments& args);
Distribution mvt(Arguments& args);

// own.cpp
Distribution density(Arguments& args);
Distribution log_density(Arguments& args);
Distribution mass(Arguments& args);
Distribution truncated(Arguments& args);

Distribution mixture(Arguments& args);
Distribution product(Arguments& args);

/// The variable of a family in one dimension.
inline Expr x() { return Expr::variable(0); }

/// A family in one dimension, from its log density on `support`.
Distribution univariate(const Axis& support, const Expr& log_density,
                        const std::function<Expr(Recipe&)>& draw);

/// The same for one that has no sampler of its own. All its arguments must have been read.
Distribution by_steps(const Arguments& args, const Axis& support, const Expr& log_density);

/// Draws an index from 0 with these weights.
Expr weighted_index(const std::vector<double>& weights, Recipe& recipe);

/// What turns a normal into a Student's t: the root of df over a chi-square.
Expr student_radius(double df, Recipe& recipe);

}  // namespace salvage::family
