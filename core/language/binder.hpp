#pragma once

#include "core/language/scope.hpp"

namespace salvage {

/// What a piece of syntax means.
///
/// The bits that a seed gives for a formula of the basic functions are those of its sums written
/// out, term by term, for as long as that takes under a million parts. So such a formula has two
/// forms, which are one and the same unless it has a long sum or a vast constant.
class Meaning {
 public:
  /// Both must outlive it.
  Meaning(const Syntax& syntax, const Scope& scope);

  /// Long sums are loops, and constants beyond the range of a double are still formulas.
  Expr formula;
  bool has_loop = false;

  [[nodiscard]] bool can_be_written_out() const { return can_be_written_out_; }
  /// Every sum is written out; over no more than `most_rows` rows, to see what it is like.
  [[nodiscard]] Expr written_out(size_t most_rows = ~size_t{0}) const;

 private:
  const Syntax& syntax_;
  const Scope& scope_;
  bool can_be_written_out_ = false, has_vast_ = false;
};

/// The formula to compute values with.
Expr bind(const Syntax& syntax, const Scope& scope);

/// The value of a formula that must not depend on a variable.
double bind_number(const Syntax& syntax, const Scope& scope);

/// The values of a list, of a formula of data vectors, or of one number.
std::vector<double> bind_list(const Syntax& syntax, const Scope& scope);

}  // namespace salvage
