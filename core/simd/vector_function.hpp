#pragma once

#include "core/base/common.hpp"

namespace salvage::simd {

/// A function of SLEEF, once for each path. Only a kernel can name the types of its arguments.
struct VectorFunction {
  using Address = void (*)();
  Address avx512 = nullptr, avx2 = nullptr, scalar = nullptr, scalar_without_fma = nullptr;
};

}  // namespace salvage::simd

// sleef.h declares a symbol only where the whole file is compiled for its instruction set.
#define SALVAGE_SLEEF_SYMBOL(symbol)                    \
  [] {                                                  \
    extern void address_of_##symbol() __asm__(#symbol); \
    return &address_of_##symbol;                        \
  }()

#if defined(__x86_64__)
#define SALVAGE_X86_SYMBOL SALVAGE_SLEEF_SYMBOL
#else
#define SALVAGE_X86_SYMBOL(symbol) nullptr
#endif

/// As in SALVAGE_SLEEF_FUNCTION(asin, u10). An exact function has no second argument. It cannot
/// stand inside an unnamed namespace, which would make the symbols local.
#define SALVAGE_SLEEF_FUNCTION(name, ulp)                            \
  ::salvage::simd::VectorFunction {                                  \
    SALVAGE_X86_SYMBOL(Sleef_finz_##name##d8_##ulp##avx512f),        \
        SALVAGE_X86_SYMBOL(Sleef_finz_##name##d4_##ulp##avx2),       \
        SALVAGE_SLEEF_SYMBOL(Sleef_finz_##name##d1_##ulp##purecfma), \
        SALVAGE_SLEEF_SYMBOL(Sleef_cinz_##name##d1_##ulp##purec)     \
  }
