#include "core/simd/path.hpp"

#include <hwy/detect_targets.h>

#include <cstdlib>

#include "core/base/text.hpp"

namespace salvage::simd {
namespace {

Path initial_path() {
  const std::vector<Path> paths = available_paths();
  const char* const wanted = std::getenv("SALVAGE_SIMD");
  if (wanted == nullptr || *wanted == '\0') return paths.back();
  std::vector<std::string> names;
  for (const Path path : paths) {
    if (name_of(path) == wanted) return path;
    names.emplace_back(name_of(path));
  }
  throw bad_input(fmt::format("SALVAGE_SIMD={}: this CPU has no such path", excerpt(wanted)),
                  "unset it, or use one of " + join(names));
}

}  // namespace

Path& chosen_path() {
  static Path path = initial_path();
  return path;
}

// Highway's own detection lives in its shared library, which takes 4 ms to load.
std::vector<Path> available_paths() {
  std::vector<Path> paths{Path::scalar};
#if HWY_TARGETS & HWY_AVX2
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2") || !has_fma())
    return paths;
  paths.push_back(Path::avx2);
#endif
#if HWY_TARGETS & HWY_AVX3
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
    paths.push_back(Path::avx512);
  }
#endif
  return paths;
}

bool has_fma() {
#if defined(__x86_64__)
  return __builtin_cpu_supports("fma");
#else
  return true;
#endif
}

std::string_view name_of(Path path) {
  return path == Path::avx512 ? "avx512" : path == Path::avx2 ? "avx2" : "scalar";
}

}  // namespace salvage::simd
