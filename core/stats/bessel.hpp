#pragma once

#include "core/base/common.hpp"

// Bessel functions of an order and an argument that are at least 0, in forms that neither overflow
// nor underflow. Boost.Math gives them wherever it can.

namespace salvage {

/// log(I(x) Gamma(order + 1) (2/x)^order) - x, which is 0 at x = 0.
double log_reduced_bessel_i(double order, double x);

/// log(K(x)) + x.
double log_scaled_bessel_k(double order, double x);
/// log(K(x) x^order) + x, which is finite at x = 0 unless the order is 0.
double log_reduced_bessel_k(double order, double x);

/// NaN for an order above a million, unless it underflows.
double bessel_j(double order, double x);

}  // namespace salvage
