#pragma once

#include "runner/io/encoding.hpp"
#include "runner/io/table_layout.hpp"

namespace salvage {

/// Reads a table of numbers a row at a time, in the forms that R, pandas, NumPy and spreadsheets
/// write. Only the fields that are asked for must be numbers. Every table goes through here.
class TableReader {
 public:
  TableReader(ByteSource source, const std::string& file_name);

  /// Without a header the columns are called c1, c2, ...
  [[nodiscard]] const std::vector<std::string>& names() const { return layout_.names; }
  [[nodiscard]] bool has_header() const { return has_header_; }
  /// Its columns and where their names came from, for messages.
  [[nodiscard]] std::string columns_text() const;

  /// The column of this name, or failing that the one that differs only in case and punctuation.
  [[nodiscard]] std::optional<size_t> find(const std::string& name) const;
  /// As find(), for a name that is also a constant, such as e. A loose match is an error.
  [[nodiscard]] std::optional<size_t> find_for_constant(const std::string& name) const;
  /// As find(), but a number counts columns from 1, and it is an error if there is none.
  [[nodiscard]] size_t column(const std::string& name) const;

  /// Moves to the next row. Returns false at the end.
  bool next();
  double number(size_t column);

  /// An error in the current row, which it names.
  [[nodiscard]] Error error(const std::string& cause, const std::string& remedy) const;
  [[nodiscard]] const std::string& file_name() const { return lines_.name; }

 private:
  bool next_line();
  void check_decimal_marks() const;
  void note_summary_label();

  LineReader lines_;
  std::vector<std::string> first_lines_;
  std::vector<size_t> first_numbers_;
  size_t replayed_ = 0;
  TableLayout layout_;
  bool has_header_;

  std::string line_;
  size_t line_number_ = 0, row_number_ = 0;
  std::vector<std::string_view> fields_;

  char decimal_mark_ = 0;
  bool mark_is_sure_ = false;
  std::string marked_example_;

  std::optional<Error> summary_error_;  // thrown if no ordinary row follows
  bool label_is_a_name_ = false;
};

/// A column's name as a formula can write it: what is not a letter or a digit becomes _.
std::string as_identifier(std::string_view name);

/// Of columns in memory: the one that a formula writes so. That several are is an error.
std::optional<size_t> column_written(const std::string& name,
                                     const std::vector<std::string>& columns);

}  // namespace salvage
