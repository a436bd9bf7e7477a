#pragma once

#include "core/base/common.hpp"
#include "salvage/problem.hpp"

namespace salvage {

/// A value that the user wrote, and where. Reading it as the wrong kind is an error that names the
/// place, the value and the remedy. It goes no further than the parser.
struct Value {
  enum class Kind { number, text, boolean, list, table };
  Kind kind = Kind::text;
  std::string text{};  ///< of a number or a boolean too, as it would be written
  std::vector<Value> items{};
  std::string key{};
  std::string place{};  ///< such as study.toml:7:10

  [[nodiscard]] Error error(const std::string& cause, const std::string& remedy) const {
    return located(bad_input(cause, remedy), place);
  }

  [[nodiscard]] const std::string& as_text() const;
  /// Text or a number, to be parsed as a formula.
  [[nodiscard]] Formula as_formula() const;
  [[nodiscard]] bool as_boolean() const;
  [[nodiscard]] double as_number() const;
  /// A whole number, which may be written 1e6 or 1_000_000.
  [[nodiscard]] uint64_t as_count(uint64_t least, uint64_t most) const;
  /// Text that must be one of these.
  [[nodiscard]] const std::string& as_choice(const std::vector<std::string>& choices) const;
  /// The items of a list that is not empty, or else this value alone.
  [[nodiscard]] std::span<const Value> one_or_more() const;
  [[nodiscard]] std::vector<Formula> as_formulas() const;
  /// The entries of a table, in the order written.
  [[nodiscard]] const std::vector<Value>& as_table() const;

  /// In a table.
  [[nodiscard]] const Value* find(std::string_view name) const;
  [[nodiscard]] std::optional<Formula> find_formula(std::string_view name) const;
  [[nodiscard]] const Value& at(const std::string& name, const std::string& example) const;
  void allow_only(const std::vector<std::string>& keys) const;

 private:
  [[nodiscard]] Error is_not(const std::string& wanted, const std::string& remedy) const;
};

/// The table that a TOML text holds.
Value parse_toml(const std::string& text, const std::string& file_name);

}  // namespace salvage
