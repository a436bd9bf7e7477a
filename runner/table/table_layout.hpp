#pragma once

#include "runner/table/fields.hpp"

namespace salvage {

/// How a table is written, as its first lines show.
struct TableLayout {
  char separator = ',';
  size_t first_row = 0;  ///< of the lines given. Any header is the line before it
  size_t columns = 0;
  std::vector<std::string> names{};  ///< none without a header; an empty one for row names
  bool has_row_names = false;        ///< whether the header is one field shorter than the rows
  std::vector<std::string> warnings{};

  /// Those of the lines that are whole rows.
  [[nodiscard]] std::vector<LineFields> rows_of(const std::vector<std::string>& lines) const;
};

/// `lines` are the first of a file, none of them blank.
TableLayout detect_layout(const std::vector<std::string>& lines);

}  // namespace salvage
