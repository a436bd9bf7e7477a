#pragma once

#include "core/formula/scope.hpp"
#include "runner/suite/value.hpp"

// Formulas in a suite or after a flag. Their errors get the value's place.

namespace salvage {

Syntax syntax_of(const Value& value);
Expr formula_of(const Value& value, const Scope& scope);
/// A finite number, or a formula of the params.
double number_of(const Value& value, const Scope& scope);

/// Checks that a table's key can be the name of a `kind` of thing in formulas.
void check_name(const Value& entry, const std::string& kind);

}  // namespace salvage
