#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// How a table is written, as its first lines show.
struct TableLayout {
  char separator = ',';
  size_t first_row = 0;  ///< of the lines given
  size_t columns = 0;
  std::vector<std::string> names;  ///< none without a header; an empty one for row names
  bool has_row_names = false;      ///< whether the header is one field shorter than the rows
};

/// `lines` are the first of a file, none of them blank.
TableLayout detect_layout(const std::vector<std::string>& lines);

/// Whether a line is a comment. A row whose first value is #N/A is not.
bool is_comment(std::string_view line);

}  // namespace salvage
