#pragma once

#include "core/language/binder.hpp"
#include "salvage/problem.hpp"

// What a user's formulas and counts mean. Errors get their place.

namespace salvage {

/// The formula with this place, unless it has one of its own.
inline Formula placed(Formula formula, const std::string& place) {
  if (formula.place.empty()) formula.place = place;
  return formula;
}

/// With the scope's definitions put in.
Syntax syntax_of(const Formula& formula, const Scope& scope = {});
Expr expression_of(const Formula& formula, const Scope& scope);
/// A finite number, or a formula of the params.
double number_of(const Formula& formula, const Scope& scope);

/// Checks their names, and that none goes round in a circle. `place` is for those without one.
std::shared_ptr<const Definitions> definitions_of(Let let, const std::string& place = "");
/// ", where t = a + b*dose", or nothing.
std::string where_text(const Let& let);

/// The count, if it is in its range. The error calls it `name`.
uint64_t checked_count(double count, const std::string& name, uint64_t least, uint64_t most);

/// Checks that a text can be the name of a `kind` of thing in formulas.
void check_name(const std::string& name, const std::string& kind);

}  // namespace salvage
