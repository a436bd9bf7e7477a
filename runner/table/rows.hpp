#pragma once

#include "runner/io/byte_source.hpp"

namespace salvage {

/// The rows of a table in one kind of file.
class Rows {
 public:
  virtual ~Rows() = default;

  /// Moves to the next row. Returns false at the end.
  virtual bool next() = 0;
  virtual double number(size_t column) = 0;
  /// Of the current row, such as "log.csv:7: row 5".
  [[nodiscard]] virtual std::string place() const = 0;
  /// Takes a quick look at the same bytes again. It never counts many more rows than there are.
  [[nodiscard]] virtual uint64_t count(ByteSource again) const = 0;

  [[nodiscard]] Error error(const std::string& cause, const std::string& remedy) const {
    return bad_input(place() + ": " + cause, remedy);
  }
  [[nodiscard]] Error missing(size_t column, std::string_view written) const;

  std::vector<std::string> names;  ///< without a header c1, c2, ...
  bool has_header = false;
  size_t header_line = 0;             ///< if it is text
  std::vector<std::string> warnings;  ///< all of them once the rows have ended

 protected:
  /// Names the columns that have no name yet.
  void name_columns(size_t columns);
};

std::unique_ptr<Rows> text_rows(ByteSource source, const std::string& file_name);
/// Of a NumPy array in its .npy format.
std::unique_ptr<Rows> npy_rows(ByteSource source, const std::string& file_name);

}  // namespace salvage
