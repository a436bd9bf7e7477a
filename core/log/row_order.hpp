#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// Whether values that are near in a list are more alike than independent draws would be, by enough
/// to matter to a standard error. Independent ones fail less than once in 10,000 times.
bool looks_dependent(std::span<const double> values);

}  // namespace salvage
