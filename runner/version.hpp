#pragma once

#include "core/base/common.hpp"

namespace salvage {

inline constexpr std::string_view program_version = SALVAGE_VERSION;

/// Raised by any change that alters the bits of a result.
inline constexpr uint64_t numerics_version = 1;

/// Raised by any change to what a run folder holds. Every earlier format must still open.
inline constexpr uint64_t folder_format = 1;

}  // namespace salvage
