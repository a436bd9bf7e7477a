#pragma once

#include "runner/table/table_layout.hpp"

namespace salvage {

/// Looks for other ways to read a table. It refuses one that is ambiguous, takes a header of
/// numbers where that is all but sure, and warns of the rest.
void settle_doubts(const std::vector<std::string>& lines, TableLayout& layout);

}  // namespace salvage
