#pragma once

#include "core/formula/scope.hpp"
#include "runner/suite/value.hpp"

namespace salvage {

inline constexpr size_t max_data_bytes = size_t{64} << 20U;
inline constexpr size_t max_data_rows = 100'000;

/// Gives the bytes of the data file of this name.
using DataSource = std::function<std::string(const std::string& name)>;

/// The vectors of the `data` among `keys`: a table of lists, or the name of a file, of which only
/// the columns that the keys' formulas name are read. Null if there is no data.
std::shared_ptr<const DataTable> read_data(const Value& keys, const DataSource& source);

}  // namespace salvage
