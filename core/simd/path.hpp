#pragma once

#include "core/base/common.hpp"

namespace salvage::simd {

enum class Path { scalar, avx2, avx512 };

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

template <class Kernel>
Kernel pick(Kernel scalar, std::type_identity_t<Kernel> avx2, std::type_identity_t<Kernel> avx512) {
  const Path path = active_path();
  return path == Path::avx512 ? avx512 : path == Path::avx2 ? avx2 : scalar;
}

}  // namespace salvage::simd

/// The version of a Highway kernel for the active path.
#define SALVAGE_DISPATCH(kernel)                                              \
  ::salvage::simd::pick(HWY_CHOOSE_FALLBACK(kernel), HWY_CHOOSE_AVX2(kernel), \
                        HWY_CHOOSE_AVX3(kernel))
