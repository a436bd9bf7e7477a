#pragma once

#include "runner/table/fields.hpp"

namespace salvage {

/// No line holds this, so it leaves each line whole.
inline constexpr char no_separator = '\n';

/// What most of the lines with a number in them look like under one separator.
struct RowShape {
  char separator;
  size_t columns = 0, values = 0;
  double explained = 0;  ///< the share of all digits that stand in numbers, on lines of that shape
  bool is_headed = false;  ///< by a line with as many names
};

RowShape shape_of(const std::vector<std::string>& lines, char separator);
RowShape best_shape(const std::vector<std::string>& lines);

/// Whether a field is itself several, with spaces between them.
bool holds_several(std::string_view field);

}  // namespace salvage
