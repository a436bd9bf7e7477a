#pragma once

// The vector paths of this kind of processor, from the narrowest. Each row has its name, Highway's
// target, the width and the suffix in the names of SLEEF's functions, and the test for it.
#if defined(__x86_64__)
#define SALVAGE_VECTOR_PATHS(ROW, ...)                                                  \
  ROW(avx2, AVX2, d4, avx2, SALVAGE_HAS(avx2) && SALVAGE_HAS(bmi2) && SALVAGE_HAS(fma), \
      __VA_ARGS__)                                                                      \
  ROW(avx512, AVX3, d8, avx512f,                                                        \
      SALVAGE_HAS(avx512f) && SALVAGE_HAS(avx512vl) && SALVAGE_HAS(avx512dq) &&         \
          SALVAGE_HAS(avx512bw),                                                        \
      __VA_ARGS__)
#elif defined(__aarch64__)
#define SALVAGE_VECTOR_PATHS(ROW, ...) ROW(neon, NEON, d2, advsimd, true, __VA_ARGS__)
#else
#define SALVAGE_VECTOR_PATHS(ROW, ...)
#endif

// Highway's own detection lives in its shared library, which takes 4 ms to load.
#define SALVAGE_HAS(feature) (__builtin_cpu_supports(#feature) != 0)
