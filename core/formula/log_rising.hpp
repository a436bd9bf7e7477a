#pragma once

#include "core/formula/expr.hpp"

// lgamma(a + step) - lgamma(a), without the cancellation of two large terms.

namespace salvage {

/// From here on four terms of Stirling's series are good to 2e-17.
inline constexpr double stirling_start = 32;

double log_rising(double a, double step);

/// The same in the operations that the kernels have.
Expr log_rising(const Expr& a, const Expr& step);

}  // namespace salvage
