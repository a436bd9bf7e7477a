#pragma once

#include "core/base/common.hpp"

// The lines of a table that are no rows.

namespace salvage {

/// How pandas writes a missing value that is alone on its row.
inline constexpr std::string_view lone_empty_field = "\"\"";

/// Nothing, or separators alone.
bool is_empty_row(std::string_view line);

/// It starts with #, % or !. A row whose first value is #N/A is none.
bool is_comment(std::string_view line);
/// What follows those signs.
std::string_view text_of_comment(std::string_view line);

/// Dashes or the like, as under a header.
bool is_rule(std::string_view line);

}  // namespace salvage
