#pragma once

#include "core/base/common.hpp"

namespace salvage {

using RowGroup = std::vector<uint32_t>;

/// Parts the rows of some columns, so that a formula for each part sees constants where it can:
/// into equal rows if there are at most `most_groups` kinds, and otherwise by the columns that are
/// flags or short codes.
std::vector<RowGroup> row_groups(const std::vector<const std::vector<double>*>& columns,
                                 size_t most_groups);

/// Keeps one of each kind of row, if that leaves few enough. Returns how many each then stands for,
/// or nothing.
std::vector<double> without_repeats(RowGroup& group,
                                    const std::vector<const std::vector<double>*>& columns);

}  // namespace salvage
