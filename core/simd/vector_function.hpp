#pragma once

#include "core/simd/path.hpp"

namespace salvage::simd {

/// A function of SLEEF, once for each path. Only a kernel can name the types of its arguments.
struct VectorFunction {
  using Address = void (*)();
  Address scalar_without_fma = nullptr;
  ByPath<Address> by_path{};
};

}  // namespace salvage::simd

// sleef.h declares a symbol only where the whole file is compiled for its instruction set.
#define SALVAGE_SLEEF_SYMBOL(symbol)                                                         \
  [] {                                                                                       \
    extern void address_of_##symbol() __asm__(SALVAGE_LABEL(__USER_LABEL_PREFIX__) #symbol); \
    return &address_of_##symbol;                                                             \
  }()
#define SALVAGE_LABEL(prefix) SALVAGE_QUOTED(prefix)
#define SALVAGE_QUOTED(text) #text
#define SALVAGE_PATH_SYMBOL(path, target, width, suffix, test, name, ulp) \
  SALVAGE_SLEEF_SYMBOL(Sleef_finz_##name##width##_##ulp##suffix),

/// As in SALVAGE_SLEEF_FUNCTION(asin, u10). An exact function has no second argument. It cannot
/// stand inside an unnamed namespace, which would make the symbols local.
#define SALVAGE_SLEEF_FUNCTION(name, ulp)                          \
  ::salvage::simd::VectorFunction {                                \
    SALVAGE_SLEEF_SYMBOL(Sleef_cinz_##name##d1_##ulp##purec), {    \
      SALVAGE_SLEEF_SYMBOL(Sleef_finz_##name##d1_##ulp##purecfma), \
          SALVAGE_VECTOR_PATHS(SALVAGE_PATH_SYMBOL, name, ulp)     \
    }                                                              \
  }
