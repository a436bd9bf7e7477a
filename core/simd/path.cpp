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

std::vector<Path> available_paths() {
  std::vector<Path> paths{Path::scalar};
#define SALVAGE_ADD_PATH(name, target, width, suffix, test, ...) \
  if ((HWY_TARGETS & HWY_##target) != 0 && (test)) paths.push_back(Path::name);
  SALVAGE_VECTOR_PATHS(SALVAGE_ADD_PATH, )
  return paths;
}

bool has_fma() {
#if defined(__x86_64__)
  return SALVAGE_HAS(fma);
#else
  return true;
#endif
}

std::string_view name_of(Path path) {
#define SALVAGE_PATH_TEXT(name, ...) #name,
  constexpr ByPath<std::string_view> names{"scalar", SALVAGE_VECTOR_PATHS(SALVAGE_PATH_TEXT, )};
  return names.at(static_cast<size_t>(path));
}

}  // namespace salvage::simd
