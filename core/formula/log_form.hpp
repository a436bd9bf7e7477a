#pragma once

#include "core/formula/linear.hpp"
#include "core/formula/ranges.hpp"

namespace salvage {

/// A function held by its logarithm: it is sign x exp(sum) where `guard` holds, and 0 elsewhere.
struct LogForm {
  Linear sum;
  Expr guard = 1;
  Expr sign = 1;  ///< NaN where the function is not defined

  /// Multiplies the function by another.
  void multiply(const LogForm& other);

  /// The logarithm of the function's size.
  [[nodiscard]] Expr expr() const;
};

/// Whether a formula can overflow or underflow at ordinary arguments.
bool is_extreme(const Expr& formula);

/// Takes the logarithm of a formula through its products, powers, exp and gamma, so that what would
/// overflow or underflow is never formed.
LogForm take_log(const Expr& formula, Ranges& ranges);

/// The form of a formula that is a logarithm already.
LogForm as_log(const Expr& formula, Ranges& ranges);

/// The form with variable i replaced by values[i].
LogForm substitute(const LogForm& form, const std::vector<Expr>& values);

}  // namespace salvage
