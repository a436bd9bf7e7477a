#pragma once

#include "core/formula/expr.hpp"

// The formulas that densities are made of, as well as functions.

namespace salvage {

inline Expr expit(const Expr& x) { return 1 / (1 + vast_exp(-x)); }

/// a log b, which is 0 where a is 0, if a or b is known. Otherwise that happens on no more than an
/// edge.
inline Expr times_log(const Expr& a, const Expr& b) {
  if (a.is(0)) return 0;
  const bool has_zero = b.is(0) || (b.op() == Op::datum && b.column().has_zero);
  return has_zero ? select(a, a * log_of(b), 0) : a * log_of(b);
}

inline Expr log_factorial(const Expr& k) { return call(Op::lgamma, k + 1); }

// In gamma.cpp. None loses its digits when an argument is huge.
Expr log_beta(const Expr& a, const Expr& b);
/// For 0 <= k <= n.
Expr log_choose(const Expr& n, const Expr& k);
/// For s > 1.
Expr log_zeta(const Expr& s);

/// log(I_0(x)) - x, for x >= 0. In bessel.cpp.
Expr log_scaled_i0(const Expr& x);

}  // namespace salvage
