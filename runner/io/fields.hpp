#pragma once

#include "core/base/common.hpp"

// One line of a table, and the values in it.

namespace salvage {

/// The separator that stands for any run of spaces and tabs.
inline constexpr char aligned_spaces = ' ';

/// Splits a line into fields, without their quotes and outer spaces. Returns false if a quote is
/// still open at its end.
bool split_fields(std::string_view line, char separator, std::vector<std::string_view>& fields);

struct ParsedNumber {
  double value;
  char decimal_mark;    ///< '.', ',' or, if it has none, 0
  bool may_be_grouped;  ///< as 1,234 and 1.234, where the mark could separate thousands
};

/// A number with a decimal point or comma, an infinity, or a flag such as TRUE or no.
std::optional<ParsedNumber> parse_number(std::string_view field);

/// Whether a field is empty, or says that its value is missing: NA, NaN, null, #N/A.
bool is_missing(std::string_view field);

}  // namespace salvage
