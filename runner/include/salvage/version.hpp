#pragma once

#include <cstdint>
#include <string_view>

namespace salvage {

/// Such as "0.1.0".
std::string_view version();

/// Raised by any change that alters the bits of a result that was right.
inline constexpr std::uint64_t numerics_version = 1;

/// Raised by any change to what a run folder holds. Every earlier format must still open.
inline constexpr std::uint64_t folder_format = 2;

/// The path in use: "avx512", "avx2", "neon" or "scalar". A SALVAGE_SIMD that this CPU cannot
/// follow is an Error.
std::string_view simd_path();

}  // namespace salvage
