#pragma once

#include "core/base/common.hpp"
#include "core/base/function_ref.hpp"

namespace salvage {

/// Hands on some values in their order, a few at a time, as often as it is called.
using ValueReader = FunctionRef<void(FunctionRef<void(std::span<const double>)>)>;

/// Whether values that are near in a list are more alike than independent draws would be, by enough
/// to matter to a standard error. Independent ones fail less than once in 10,000 times.
bool looks_dependent(size_t count, ValueReader read);

}  // namespace salvage
