#pragma once

#include "core/formula/expr.hpp"
#include "core/formula/syntax.hpp"

namespace salvage {

/// Whether this is the name of a function or the symbol of an operator. Case does not matter.
bool is_function(std::string_view name);

/// The function or operator that `call` names, applied to its bound arguments.
Expr apply_function(const Syntax& call, std::vector<Expr> args);

/// The error for a call that names none, with what the writer may have meant.
Error unknown_function(const Syntax& call);

}  // namespace salvage
