#pragma once

#include "core/formula/interval.hpp"
#include "core/language/definitions.hpp"

namespace salvage {

using DataTable = std::map<std::string, std::vector<double>>;

/// What the names in a formula stand for.
struct Scope {
  std::map<std::string, Expr> names{};  ///< variables and params
  std::shared_ptr<const DataTable> data{};
  /// They are put in before a formula is bound, and serve here for messages alone.
  std::shared_ptr<const Definitions> definitions{};
  Box box{};  ///< of the variables, as far as it is known
  /// Whether the formula is that of a density, which may declare variables of its own.
  bool may_declare = false;
  /// How its user gives data, for messages. By default it is as in a suite.
  std::string data_field{};

  /// With these names, or else `x`, or `x1`, `x2`, ..., as the variables 0, 1, ...
  [[nodiscard]] Scope with_variables(Box of_variables,
                                     const std::vector<std::string>& own = {}) const;

  [[nodiscard]] const std::vector<double>* vector_named(const std::string& name) const;
  /// Of a constant such as pi, too.
  [[nodiscard]] bool knows(const std::string& name) const;
};

/// "x", or "x1", "x2", ...
std::vector<std::string> default_variables(size_t dimension);

/// Of the syntax with the values of its names, whatever its spacing.
Digest digest_of(const Syntax& syntax, const Scope& scope);

/// The number that a name such as pi stands for, unless a scope has it.
std::optional<double> constant_named(const std::string& name);

/// Whether the formula language has its own meaning for this name.
bool is_reserved(const std::string& name);
/// x, x1, x2, ...
bool is_coordinate(const std::string& name);

}  // namespace salvage
