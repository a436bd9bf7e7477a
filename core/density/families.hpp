#pragma once

#include "core/density/arguments.hpp"

// Each family's density and sampler. The table in distribution.cpp gives their parameters.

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

/// The variable of a family in one dimension.
inline Expr x() { return Expr::variable(0); }

/// A family in one dimension, from its log density on `support`.
Distribution univariate(const Axis& support, const Expr& log_density,
                        const std::function<Expr(Recipe&)>& draw);

/// The log density of Student's t in `dimension` dimensions, at a squared distance from its centre.
Expr log_student(double df, double dimension, const Expr& squared_distance);

}  // namespace salvage::family
