#pragma once

#include "core/formula/expr.hpp"
#include "core/formula/syntax.hpp"

namespace salvage {

using DataTable = std::map<std::string, std::vector<double>>;

/// What the names in a formula stand for.
struct Scope {
  std::map<std::string, Expr> names{};  ///< variables and params
  std::shared_ptr<const DataTable> data{};

  /// With `x`, or `x1`, `x2`, ..., as the variables 0, 1, ...
  [[nodiscard]] Scope with_variables(size_t dimension) const;
};

/// The formula that the syntax means. Sums over data are written out.
Expr bind(const Syntax& syntax, const Scope& scope);

/// The value of a formula that must not depend on a variable.
double bind_number(const Syntax& syntax, const Scope& scope);

/// The values of a list, of a data vector, or of one number.
std::vector<double> bind_list(const Syntax& syntax, const Scope& scope);

/// Of the syntax with the values of its names, whatever its spacing.
Digest digest_of(const Syntax& syntax, const Scope& scope);

/// Whether a name such as pi stands for a number, unless a scope has it.
bool is_constant_name(const std::string& name);

/// Whether the formula language has its own meaning for this name.
bool is_reserved(const std::string& name);

}  // namespace salvage
