// Elementary functions on vectors, with the same bits on every SIMD path.
#if defined(SALVAGE_MATH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SALVAGE_MATH_INL
#undef SALVAGE_MATH_INL
#else
#define SALVAGE_MATH_INL
#endif

#include "core/simd/vector-inl.hpp"
#include "core/simd/vector_function.hpp"

#undef SALVAGE_SLEEF_UNARY
#define SALVAGE_SLEEF_UNARY(name, ulp) \
  HWY_INLINE Vec vector_##name(Vec x) { return call_sleef(SALVAGE_SLEEF_FUNCTION(name, ulp), x); }

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

template <class, class Same>
using EachAs = Same;

// On x86 Clang passes wide vectors on the stack, unless the whole file is compiled for them, and
// SLEEF reads registers. So there the scalar function, which has the same bits, is called lane by
// lane.
template <class... Vectors>
HWY_INLINE Vec call_sleef(const simd::VectorFunction& function, Vectors... args) {
  using Raw = decltype(Vec::raw);
#if defined(__clang__) && defined(__x86_64__) && HWY_TARGET != HWY_SCALAR
  const auto scalar = reinterpret_cast<double (*)(EachAs<Vectors, double>...)>(function.by_path[0]);
  Raw result{};
  for (size_t k = 0; k < width; ++k) result[k] = scalar(args.raw[k]...);
  return Vec{result};
#else
  // The finz_ functions need the FMA instruction, even the scalar ones.
  simd::VectorFunction::Address address = this_path == simd::Path::scalar && !simd::has_fma()
                                              ? function.scalar_without_fma
                                              : function.by_path[static_cast<size_t>(this_path)];
  __asm__("" : "+r"(address));  // or the compiler would hold the call to the type that was declared
  return Vec{reinterpret_cast<Raw (*)(decltype(args.raw)...)>(address)(args.raw...)};
#endif
}

// u10 is within 1 ulp, u15 within 1.5 and u35 within 3.5.
SALVAGE_SLEEF_UNARY(exp, u10)
SALVAGE_SLEEF_UNARY(expm1, u10)
SALVAGE_SLEEF_UNARY(log, u10)
SALVAGE_SLEEF_UNARY(log1p, u10)
SALVAGE_SLEEF_UNARY(sin, u10)
SALVAGE_SLEEF_UNARY(cos, u10)
SALVAGE_SLEEF_UNARY(tan, u35)
SALVAGE_SLEEF_UNARY(atan, u10)
SALVAGE_SLEEF_UNARY(tanh, u10)
SALVAGE_SLEEF_UNARY(tgamma, u10)
SALVAGE_SLEEF_UNARY(lgamma, u10)
SALVAGE_SLEEF_UNARY(erf, u10)
SALVAGE_SLEEF_UNARY(erfc, u15)
HWY_INLINE Vec vector_pow(Vec x, Vec y) {
  return call_sleef(SALVAGE_SLEEF_FUNCTION(pow, u10), x, y);
}

HWY_INLINE Vec vector_log_add_exp(Vec a, Vec b) {
  const Vec gap = hn::IfThenZeroElse(a == b, hn::Abs(a - b));  // also for two infinities
  return larger(a, b) + vector_log1p(vector_exp(hn::Neg(gap)));
}

struct Idle {
  HWY_INLINE void operator()(size_t /*turn*/) const {}
};

/// The polynomial with these coefficients, the highest first, at several vectors. Each step waits
/// for the one before it, so they take their steps together. `meanwhile` has a turn after each.
template <size_t terms, size_t count, class Meanwhile = Idle>
HWY_INLINE Vecs<count> polynomial(const std::array<double, terms>& coefficients,
                                  const Vecs<count>& x, Meanwhile meanwhile = {}) {
  Vecs<count> sums = all_of<count>(splat(coefficients[0]));
#pragma GCC unroll 16
  for (size_t j = 1; j < terms; ++j) {
    SALVAGE_UNROLLED (c, count) sums[c] = fused(sums[c], x[c], splat(coefficients[j]));
    meanwhile(j - 1);
  }
  return sums;
}

template <size_t terms>
HWY_INLINE Vec polynomial(const std::array<double, terms>& coefficients, Vec x) {
  return polynomial(coefficients, Vecs<1>{x})[0];
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
