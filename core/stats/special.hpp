#pragma once

#include "core/base/common.hpp"

// The special functions and rules that we take from Boost.Math, whose headers stay in few files.

namespace salvage {

/// log |Gamma(x)|. Unlike std::lgamma it writes no global, so threads can share it.
double log_gamma(double x);
/// log(Gamma(x + step) / Gamma(x)), without the cancellation of two large logarithms.
double log_gamma_ratio(double x, double step);
double digamma(double x);
double trigamma(double x);
double zeta(double s);
double normal_quantile(double p);

/// A node of the 21-point Gauss-Kronrod rule on [-1, 1].
struct KronrodNode {
  double x, weight;
  double gauss_weight;  ///< in the 10-point Gauss rule inside it; their difference gauges the error
};
const std::array<KronrodNode, 21>& kronrod_rule();

}  // namespace salvage
