#pragma once

#include "core/base/common.hpp"

// One line of a table, and the values in it.

namespace salvage {

/// The separator that stands for any run of spaces and tabs.
inline constexpr char aligned_spaces = ' ';

/// Splits a line into fields, without their quotes and outer spaces. Returns false if a quote is
/// still open at its end.
bool split_fields(std::string_view line, char separator, std::vector<std::string_view>& fields);

using LineFields = std::vector<std::string_view>;
LineFields fields_of(std::string_view line, char separator);

struct ParsedNumber {
  double value;
  char decimal_mark;          ///< '.', ',' or, if it has none, 0
  bool may_be_grouped;        ///< as 1,234 and 1.234, where the mark could separate thousands
  bool lacks_letter = false;  ///< as 0.12-104, which Fortran writes for 0.12e-104, or a range
};

/// A number with a decimal point or comma, an infinity, or a flag such as TRUE or no.
std::optional<ParsedNumber> parse_number(std::string_view field);

/// Whether a field is empty, or says that its value is missing: NA, NaN, null, #N/A.
bool is_missing(std::string_view field);

/// That, or a mark such as <0.5, n.d. or the stars of a Fortran field that is too narrow.
bool stands_for_a_number(std::string_view field);

/// A number, a flag or a word for a missing one.
bool is_value(std::string_view field);
/// A number with a digit in it.
bool is_numeral(std::string_view field);
bool is_digits(std::string_view field);
size_t count_of(const LineFields& fields, bool (*test)(std::string_view));

}  // namespace salvage
