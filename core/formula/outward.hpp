#pragma once

#include <bit>

#include "core/base/common.hpp"

// Arithmetic that rounds in a given direction, without changing the CPU's mode.

namespace salvage::outward {

inline constexpr double largest = std::numeric_limits<double>::max();
inline constexpr double smallest = std::numeric_limits<double>::denorm_min();

inline double next_up(double x) {
  if (x == infinity) return x;
  if (x == 0) return smallest;
  const auto bits = std::bit_cast<uint64_t>(x);
  return std::bit_cast<double>(x > 0 ? bits + 1 : bits - 1);
}

// For an x that is finite and not 0. Half of all roundings step, so a branch would be mispredicted.
inline double step_up_if(bool steps, double x) {
  const auto bits = std::bit_cast<std::int64_t>(x);
  return std::bit_cast<double>(bits + (((bits >> 63U) | 1) & -static_cast<std::int64_t>(steps)));
}

// Rounding upwards. The exact error tells whether to step, so that exact results stay exact.
inline double add_up(double a, double b) {
  const double sum = a + b;
  const double b_part = sum - a;
  if (std::isfinite(sum)) return step_up_if((a - (sum - b_part)) + (b - b_part) > 0, sum);
  if (std::isnan(sum)) return infinity;
  return std::isinf(a) || std::isinf(b) ? sum : std::max(sum, -largest);
}

inline double multiply_up(double a, double b) {
  const double product = a * b;
  if (std::abs(product) >= 1e-290 && std::abs(product) <= largest)
    return step_up_if(std::fma(a, b, -product) > 0, product);
  if (a == 0 || b == 0) return 0;
  if (std::isinf(a) || std::isinf(b)) return product;
  if (std::abs(product) < 1e-290) return product == 0 && (a < 0) != (b < 0) ? 0 : next_up(product);
  return std::fma(a, b, -product) > 0 ? next_up(product) : product;
}

inline double multiply_down(double a, double b) { return -multiply_up(-a, b); }

inline double reciprocal_up(double x) {
  const double inverse = 1 / x;
  if (x == 0 || std::isinf(x)) return inverse;
  return std::fma(inverse, x, -1) == 0 ? inverse : next_up(inverse);
}

}  // namespace salvage::outward
