#pragma once

#include "core/formula/interval.hpp"

namespace salvage {

/// A proof that a formula of i lies in coefficient x i^power x (log i)^log_power for every i from
/// some start on. No finite sum can tell whether a series converges, but this can.
struct Asymptote {
  Interval coefficient;
  double power = 0, log_power = 0;

  /// Of a formula of variable 0, from `start` on, which must be at least 3.
  static Asymptote of(const Expr& formula, double start);

  [[nodiscard]] bool sum_diverges() const;
  /// An upper bound on the sum over all i above `start`; infinite if none is proved.
  [[nodiscard]] double sum_beyond(double start) const;
};

}  // namespace salvage
