#include "core/simd/quantiles.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/quantiles.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/compress-inl.hpp"
#include "core/simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

template <size_t count>
struct Quotients {
  HWY_INLINE void divide(size_t c, double* out) const {
    store(top[c] / bottom[c], out + c * width);
  }
  HWY_INLINE void divide_all(double* out) const {
    SALVAGE_UNROLLED (c, count) divide(c, out);
  }

  Vecs<count> top, bottom;
};

// tan(pi v) with v = u - 1/2, for `count` vectors of u in (0, 1). Its poles are the factor
// 1 / (u (1 - u)), which keeps the tails accurate. The polynomial interpolates what is left,
// u (1 - u) tan(pi v) / v, at the 11 Chebyshev points of v^2 in [0, 1/4].
template <size_t count, class Meanwhile>
HWY_INLINE Quotients<count> cauchy_quotients(const double* uniforms, Meanwhile meanwhile) {
  static constexpr std::array smooth_part{
      -0.0003221892979383231, -0.0002819493349273014, -0.0008975882098452089,
      -0.0019323816266016273, -0.004372966893044325,  -0.00987976759900461,
      -0.022512943742170548,  -0.05263664406745337,   -0.1347694005930726,
      -0.5577362635647924,    0.7853981633974483};
  Vecs<count> squares;
  SALVAGE_UNROLLED (c, count) squares[c] = squared(load(uniforms + c * width) - splat(0.5));
  const Vecs<count> smooth = polynomial(smooth_part, squares, meanwhile);
  Quotients<count> quotients;
  SALVAGE_UNROLLED (c, count) {
    const Vec u = load(uniforms + c * width);
    quotients.top[c] = (u - splat(0.5)) * smooth[c];
    quotients.bottom[c] = u * (splat(1) - u);
  }
  return quotients;
}

// The divisions of one group run between the steps of the next one's polynomial, or each kind of
// work would wait for the other.
void cauchy_quantiles(const double* u, double* out, size_t count) {
  constexpr size_t group = 6, step = group * width;
  size_t j = 0;
  if (count >= step) {
    Quotients<group> waiting = cauchy_quotients<group>(u, Idle());
    for (j = step; j + step <= count; j += step) {
      waiting = cauchy_quotients<group>(u + j, [&](size_t turn) HWY_ATTR {
        if (turn < group) waiting.divide(turn, out + j - step);
      });
    }
    waiting.divide_all(out + j - step);
  }
  for (; j + 2 * width <= count; j += 2 * width)
    cauchy_quotients<2>(u + j, Idle()).divide_all(out + j);
  if (j < count) cauchy_quotients<1>(u + j, Idle()).divide_all(out + j);
}

// The rational functions of Wichura's AS 241: one for |u - 1/2| up to this, and two beyond.
constexpr double normal_centre = 0.425;

HWY_INLINE Vec central_normal_quantile(Vec u) {
  static constexpr std::array centre_top{
      2509.0809287301226727, 33430.575583588128105, 67265.770927008700853, 45921.953931549871457,
      13731.693765509461125, 1971.5909503065514427, 133.14166789178437745, 3.387132872796366608};
  static constexpr std::array centre_bottom{
      5226.495278852545925,  28729.085735721942674, 39307.89580009271061,  21213.794301586595867,
      5394.1960214247511077, 687.1870074920579083,  42.313330701600911252, 1.0};
  const Vec q = u - splat(0.5);
  const Vec c = splat(0.180625) - q * q;
  return hn::CopySign(hn::Abs(q) * polynomial(centre_top, c) / polynomial(centre_bottom, c), q);
}

HWY_INLINE Vec outer_normal_quantile(Vec u) {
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

  const Vec r = hn::Sqrt(hn::Neg(vector_log(smaller(u, splat(1) - u))));
  Vec top = polynomial(near_top, r - splat(1.6)), bottom = polynomial(near_bottom, r - splat(1.6));
  if (const Mask far = r > splat(5); !hn::AllFalse(Tag(), far)) {
    top = hn::IfThenElse(far, polynomial(far_top, r - splat(5)), top);
    bottom = hn::IfThenElse(far, polynomial(far_bottom, r - splat(5)), bottom);
  }
  return hn::CopySign(top / bottom, u - splat(0.5));
}

// Few values lie in the costly tails, but most vectors hold one, so those are packed together.
void normal_quantiles(const double* u, double* out, size_t count) {
  std::array<double, batch_size + width> outer, places;
  size_t packed = 0;
  Vec place = hn::Iota(Tag(), 0);
  for (size_t j = 0; j < count; j += width, place += splat(real(width))) {
    const Vec share = load(u + j);
    const Mask is_outer = hn::Abs(share - splat(0.5)) > splat(normal_centre);
    store_chosen(place, is_outer, &places[packed]);
    packed += store_chosen(share, is_outer, &outer[packed]);
    store(central_normal_quantile(share), out + j);
  }
  store(splat(0.5 + normal_centre), &outer[packed]);
  for (size_t k = 0; k < packed; k += width)
    store(outer_normal_quantile(load(&outer[k])), &outer[k]);
  for (size_t k = 0; k < packed; ++k) out[static_cast<int>(places[k])] = outer[k];
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

void cauchy_quantiles(const double* u, double* out, size_t count) {
  SALVAGE_DISPATCH(cauchy_quantiles)(u, out, count);
}

void normal_quantiles(const double* u, double* out, size_t count) {
  SALVAGE_DISPATCH(normal_quantiles)(u, out, count);
}

}  // namespace salvage
#endif
