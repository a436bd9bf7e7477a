#pragma once

#include "core/base/common.hpp"
#include "core/simd/paths.hpp"

namespace salvage::simd {

#define SALVAGE_PATH_NAME(name, ...) name,
enum class Path : size_t { scalar, SALVAGE_VECTOR_PATHS(SALVAGE_PATH_NAME, ) count };

template <class Entry>
using ByPath = std::array<Entry, static_cast<size_t>(Path::count)>;

/// The widest path that the CPU has, unless SALVAGE_SIMD names another.
inline Path active_path();
std::vector<Path> available_paths();
std::string_view name_of(Path path);

/// Without a fused multiply-add, exp, log and their kin round differently: results are as accurate,
/// but their last bits differ from those of other machines.
bool has_fma();

/// For active_path(), which every kernel call goes through. It is set once; only tests change it.
Path& chosen_path();

inline Path active_path() {
  static const Path* const path = &chosen_path();
  return *path;
}

template <auto scalar, decltype(scalar)... others>
inline constexpr ByPath<decltype(scalar)> kernels{scalar, others...};

}  // namespace salvage::simd

/// The version of a Highway kernel for the active path.
#define SALVAGE_DISPATCH(kernel)                                             \
  ::salvage::simd::kernels<HWY_CHOOSE_FALLBACK(kernel) SALVAGE_VECTOR_PATHS( \
      SALVAGE_PATH_KERNEL, kernel)>[static_cast<size_t>(::salvage::simd::active_path())]
#define SALVAGE_PATH_KERNEL(name, target, width, suffix, test, kernel) , HWY_CHOOSE_##target(kernel)
