#pragma once

#include "runner/table/rows.hpp"

namespace salvage {

/// Reads a table of numbers a row at a time, from text or a NumPy array, either of which gzip may
/// have packed. Only the fields that are asked for must be numbers. Every table goes through here.
class TableReader {
 public:
  TableReader(ByteSource source, std::string file_name);

  /// Without a header the columns are called c1, c2, ...
  [[nodiscard]] const std::vector<std::string>& names() const { return rows_->names; }
  [[nodiscard]] bool has_header() const { return rows_->has_header; }
  /// Its columns and where their names came from, for messages.
  [[nodiscard]] std::string columns_text() const;

  /// The column of this name, or failing that the one that differs only in case and punctuation.
  [[nodiscard]] std::optional<size_t> find(const std::string& name) const;
  /// As find(), for a name that is also a constant, such as e. A loose match is an error.
  [[nodiscard]] std::optional<size_t> find_for_constant(const std::string& name) const;
  /// As find(), but a number counts columns from 1, and it is an error if there is none.
  [[nodiscard]] size_t column(const std::string& name) const;

  [[nodiscard]] Rows& rows() const { return *rows_; }
  [[nodiscard]] const std::string& file_name() const { return file_name_; }

 private:
  std::string file_name_;
  std::unique_ptr<Rows> rows_;
};

/// A column's name as a formula can write it: what is not a letter or a digit becomes _.
std::string as_identifier(std::string_view name);

/// Of columns in memory: the one that a formula writes so. That several are is an error.
std::optional<size_t> column_written(const std::string& name,
                                     const std::vector<std::string>& columns);

}  // namespace salvage
