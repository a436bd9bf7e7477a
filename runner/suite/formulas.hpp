#pragma once

#include "core/formula/scope.hpp"
#include "salvage/problem.hpp"

// What a user's formulas and counts mean. Errors get their place.

namespace salvage {

/// The formula with this place, unless it has one of its own.
inline Formula placed(Formula formula, const std::string& place) {
  if (formula.place.empty()) formula.place = place;
  return formula;
}

Syntax syntax_of(const Formula& formula);
Expr expression_of(const Formula& formula, const Scope& scope);
/// A finite number, or a formula of the params.
double number_of(const Formula& formula, const Scope& scope);

/// The count, if it is in its range. The error calls it `name`.
uint64_t checked_count(double count, const std::string& name, uint64_t least, uint64_t most);

/// Checks that a text can be the name of a `kind` of thing in formulas.
void check_name(const std::string& name, const std::string& kind);

}  // namespace salvage
