#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// About how many more bytes this process can have: the least that its own limits, those of its
/// control group and the machine leave.
double free_memory();

/// Makes room for so many numbers, in huge pages where the system gives them on request. Otherwise
/// the faults of a long result cost as much as its draws.
void reserve_quickly(std::vector<double>& numbers, size_t count);

}  // namespace salvage
