#pragma once

#include "core/replication/cell.hpp"
#include "runner/suite/suite.hpp"

namespace salvage {

/// The limit on proposals that is given, or else one that n acceptances will not reach by chance. A
/// run that cannot expect to finish within it is refused, unless limits are to be counted.
void set_limit(Cell& cell, const Placed<std::optional<uint64_t>>& given);

}  // namespace salvage
