#pragma once

#include <nlohmann/json.hpp>

#include "runner/io/grid.hpp"

// nlohmann-json is slow to compile, so few files should include this.

namespace salvage {

using Json = nlohmann::ordered_json;

/// Indented, with a final newline. NaN and infinities become null.
std::string json_text(const Json& json);

/// A list with one object per row.
Json json_rows(const Grid& grid);

}  // namespace salvage
