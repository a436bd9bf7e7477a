#pragma once

#include <set>

#include "runner/suite/formulas.hpp"

namespace salvage {

inline constexpr size_t max_data_bytes = size_t{256} << 20U;
inline constexpr size_t max_data_rows = 1'000'000;

/// The names that stand in some formulas, or in the definitions that they use.
std::set<std::string> names_used(const std::vector<Formula>& formulas, const Scope& scope);

/// The columns of a table that have these names. No other is read. A param takes a column's name
/// only if it is spelt just the same. The reader's warnings are added to the others.
DataTable read_columns(const std::string& file, std::string bytes,
                       const std::set<std::string>& names, const std::vector<std::string>& params,
                       std::vector<std::string>& warnings);

/// The same for vectors in memory.
DataTable pick_columns(const DataTable& all, const std::set<std::string>& names);

}  // namespace salvage
