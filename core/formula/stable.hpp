#pragma once

#include "core/formula/log_form.hpp"

// Forms of a formula that are equal to it, but neither overflow nor cancel where it does as typed.

namespace salvage {

/// As take_log() and as_log().
LogForm stable_take_log(const Expr& formula, Ranges& ranges);
LogForm stable_as_log(const Expr& formula, Ranges& ranges);

/// It overflows only where the value itself is too large.
Expr stable_value(const Expr& formula, Ranges& ranges);

/// A formula as a product: the factors that can grow too large for a double, by their logarithm,
/// and the rest as they are, so that their zeros stay smooth.
struct Factored {
  LogForm large;
  Expr rest;
};
Factored stable_factors(const Expr& formula, Ranges& ranges);

/// `typed` wherever it is within `tolerance` of `exact`, or that is NaN; elsewhere `exact`.
Expr where_faithful(const Expr& typed, const Expr& exact, const Expr& tolerance);

/// The formula with the bits that it has as typed, save where those have lost their meaning.
Expr safeguarded(const Expr& formula);

}  // namespace salvage
