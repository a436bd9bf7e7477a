#pragma once

#include "core/family/arguments.hpp"

// Each family's density and sampler. The table in catalogue.cpp gives their parameters.

namespace salvage::family {

// real_line.cpp
Distribution normal(Arguments& args);
Distribution student_t(Arguments& args);
Distribution cauchy(Arguments& args);
Distribution laplace(Arguments& args);
Distribution logistic(Arguments& args);

// bounded.cpp
Distribution uniform(Arguments& args);
Distribution beta(Arguments& args);

// half_line.cpp
Distribution gamma(Arguments& args);
Distribution chi_squared(Arguments& args);
Distribution exponential(Arguments& args);
Distribution weibull(Arguments& args);
Distribution lognormal(Arguments& args);
Distribution pareto(Arguments& args);

// discrete.cpp
Distribution poisson(Arguments& args);
Distribution binomial(Arguments& args);
Distribution geometric(Arguments& args);
Distribution discrete_uniform(Arguments& args);
Distribution categorical(Arguments& args);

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

/// The log density of Student's t in `dimension` dimensions, at a squared distance from its centre.
Expr log_student(double df, double dimension, const Expr& squared_distance);

/// What turns a normal into a Student's t: the root of df over a chi-square.
Expr student_radius(double df, Recipe& recipe);

}  // namespace salvage::family
