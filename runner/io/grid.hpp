#pragma once

#include <variant>

#include "core/base/common.hpp"
#include "salvage/format.hpp"

namespace salvage {

/// One entry of a table that we write. A number that is NaN is unknown.
using Field = std::variant<std::string, double, uint64_t>;

/// A table, and the forms in which it is written. In each, a user's text stays text.
struct Grid {
  struct Column {
    std::string name;
    bool is_numeric = true;  ///< aligned to the right
  };
  std::vector<Column> columns{};
  std::vector<std::vector<Field>> rows{};

  /// Numbers are in the shortest form that reads back the same.
  [[nodiscard]] std::string csv() const;
  [[nodiscard]] std::string csv_rows() const;
  [[nodiscard]] std::string json() const;
  /// Aligned for a terminal. Numbers have four digits here and below.
  [[nodiscard]] std::string aligned() const;

  /// One of those three.
  [[nodiscard]] std::string render(Format format) const;

  /// Removes the columns in which nothing is known.
  void drop_empty_columns();
};

/// Refuses the formats that only a study's results have.
void check_is_plain(Format format);

std::string csv_text(std::string_view text);
/// Appends the shortest form that reads back the same; nothing for NaN.
void append_number(std::string& text, double number);
/// What stands before a row, between its fields and after it.
struct RowMarks {
  std::string_view opening{};
  char separator = ',', closing = '\n';
};
/// The first `count` rows of some columns of numbers, without a header.
std::string number_rows(std::span<const double* const> columns, size_t count,
                        const RowMarks& marks = {}, size_t stride = 1);
/// For people: four digits, and nothing for NaN.
std::string shown(const Field& field);
/// "0.296 ± 0.002": the value to the digits that its standard error supports.
std::string with_error(double value, double error);
/// Breaks text into lines of at most 100 characters, each after the first indented. The first
/// starts at `column`.
std::string wrapped(std::string_view text, std::string_view indent = "", size_t column = 0);

}  // namespace salvage
