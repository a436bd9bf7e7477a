#pragma once

#include "core/formula/expr.hpp"

namespace salvage {

/// erfc underflows at 27. From here six terms of its asymptotic series are good to 3e-15.
inline constexpr double erfc_series_start = 26;

Expr log_erfc(const Expr& a);

/// log(erfc(a) - erfc(b)) for a <= b, with its digits in both tails.
Expr log_erfc_gap(const Expr& a, const Expr& b);

}  // namespace salvage
