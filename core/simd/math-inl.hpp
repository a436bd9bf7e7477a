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

/// The polynomial with these coefficients, the highest first, at several vectors. Each step waits
/// for the one before it, so they take their steps together.
template <size_t terms, size_t count>
HWY_INLINE Vecs<count> polynomial(const std::array<double, terms>& coefficients,
                                  const Vecs<count>& x) {
  Vecs<count> sums = all_of<count>(splat(coefficients[0]));
#pragma GCC unroll 16
  for (size_t j = 1; j < terms; ++j) {
    SALVAGE_UNROLLED (c, count) sums[c] = fused(sums[c], x[c], splat(coefficients[j]));
  }
  return sums;
}

template <size_t terms>
HWY_INLINE Vec polynomial(const std::array<double, terms>& coefficients, Vec x) {
  return polynomial(coefficients, Vecs<1>{x})[0];
}

/// tan(pi v) with v = u - 1/2, for `count` vectors of u in (0, 1). Its poles are the factor
/// 1 / (u (1 - u)), which keeps the tails accurate. The polynomial interpolates what is left,
/// u (1 - u) tan(pi v) / v, at the 11 Chebyshev points of v^2 in [0, 1/4].
template <size_t count>
HWY_INLINE void cauchy_quantiles(const double* uniforms, double* out) {
  static constexpr std::array smooth_part{
      -0.0003221892979383231, -0.0002819493349273014, -0.0008975882098452089,
      -0.0019323816266016273, -0.004372966893044325,  -0.00987976759900461,
      -0.022512943742170548,  -0.05263664406745337,   -0.1347694005930726,
      -0.5577362635647924,    0.7853981633974483};
  Vecs<count> squares;
  SALVAGE_UNROLLED (c, count) squares[c] = squared(load(uniforms + c * width) - splat(0.5));
  const Vecs<count> smooth = polynomial(smooth_part, squares);
  SALVAGE_UNROLLED (c, count) {
    const Vec u = load(uniforms + c * width);
    store((u - splat(0.5)) * smooth[c] / (u * (splat(1) - u)), out + c * width);
  }
}

/// The normal quantile for u in (0, 1), by the rational functions of Wichura's AS 241.
HWY_INLINE Vec vector_normal_quantile(Vec u) {
  static constexpr std::array centre_top{
      2509.0809287301226727, 33430.575583588128105, 67265.770927008700853, 45921.953931549871457,
      13731.693765509461125, 1971.5909503065514427, 133.14166789178437745, 3.387132872796366608};
  static constexpr std::array centre_bottom{
      5226.495278852545925,  28729.085735721942674, 39307.89580009271061,  21213.794301586595867,
      5394.1960214247511077, 687.1870074920579083,  42.313330701600911252, 1.0};
  static constexpr std::array near_top{7.7454501427834140764e-4, 0.0227238449892691845833,
                                       0.24178072517745061177,   1.27045825245236838258,
                                       3.64784832476320460504,   5.7694972214606914055,
                                       4.6303378461565452959,    1.42343711074968357734};
  static constexpr std::array near_bottom{1.05075007164441684324e-9, 5.475938084995344946e-4,
                                          0.0151986665636164571966,  0.14810397642748007459,
                                          0.68976733498510000455,    1.6763848301838038494,
                                          2.05319162663775882187,    1.0};
  static constexpr std::array far_top{2.01033439929228813265e-7, 2.71155556874348757815e-5,
                                      0.0012426609473880784386,  0.026532189526576123093,
                                      0.29656057182850489123,    1.7848265399172913358,
                                      5.4637849111641143699,     6.6579046435011037772};
  static constexpr std::array far_bottom{2.04426310338993978564e-15, 1.4215117583164458887e-7,
                                         1.8463183175100546818e-5,   7.868691311456132591e-4,
                                         0.0148753612908506148525,   0.13692988092273580531,
                                         0.59983220655588793769,     1.0};

  const Vec q = u - splat(0.5);
  const Vec c = splat(0.180625) - q * q;
  Vec top = hn::Abs(q) * polynomial(centre_top, c);
  Vec bottom = polynomial(centre_bottom, c);
  const Mask in_tail = hn::Abs(q) > splat(0.425);
  if (!hn::AllFalse(Tag(), in_tail)) {
    const Vec r = hn::Sqrt(hn::Neg(vector_log(smaller(u, splat(1) - u))));
    top = hn::IfThenElse(in_tail, polynomial(near_top, r - splat(1.6)), top);
    bottom = hn::IfThenElse(in_tail, polynomial(near_bottom, r - splat(1.6)), bottom);
    const Mask far = r > splat(5);
    if (!hn::AllFalse(Tag(), far)) {
      top = hn::IfThenElse(far, polynomial(far_top, r - splat(5)), top);
      bottom = hn::IfThenElse(far, polynomial(far_bottom, r - splat(5)), bottom);
    }
  }
  return hn::CopySign(top / bottom, q);
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
