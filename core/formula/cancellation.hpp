#pragma once

#include "core/formula/linear.hpp"
#include "core/formula/ranges.hpp"

namespace salvage {

/// An equal formula without the differences that lose their digits where a function nears a limit:
/// exp(a) - 1, 1 - cos(a), 1 - erf(a), 1 - tanh(a), 1 - n/(n + 1), sqrt(a^2 + 1) - a, erf(a) -
/// erf(b) and their like.
Expr without_cancellation(const Expr& formula, Ranges& ranges);

/// An equal sum with log_add_exp(0, b - a) in place of log_add_exp(a, b) - a.
Linear with_shares(const Linear& sum);

}  // namespace salvage
