// Elementary functions as inlined series, for loops in which SLEEF's call would take most of the
// time. They handle no special value, and have the same bits on every SIMD path. Each takes several
// vectors, whose steps overlap.
#if defined(SALVAGE_SERIES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SALVAGE_SERIES_INL
#undef SALVAGE_SERIES_INL
#else
#define SALVAGE_SERIES_INL
#endif

#include "core/simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

using BitsTag = hn::RebindToUnsigned<Tag>;

/// The coefficients sign^k / (first + 2k)! of a Taylor series in x^2, the highest first.
template <size_t terms>
constexpr std::array<double, terms> every_other_factorial(int first, double sign) {
  std::array<double, terms> coefficients{};
  double factorial = 1;
  for (size_t k = 0; k < terms; ++k) {
    coefficients[terms - 1 - k] = 1 / factorial;
    const auto power = static_cast<double>(2 * k) + first;
    factorial *= sign * (power + 1) * (power + 2);
  }
  return coefficients;
}

/// e^x for |x| <= 700, within 6e-16 of its size: 2^k times Taylor's series in x - k log 2.
template <size_t count>
HWY_INLINE Vecs<count> series_exp(const Vecs<count>& x) {
  constexpr double rounder = 0x1.8p52 + 1023, ln2_rest = 2.3190468138462996e-17;
  static constexpr auto of_even = every_other_factorial<7>(0, 1);
  static constexpr auto of_odd = every_other_factorial<6>(1, 1);
  Vecs<count> shifted, rest, squares;
  SALVAGE_UNROLLED (c, count) {
    shifted[c] = fused(x[c], splat(std::numbers::log2e), splat(rounder));
    const Vec k = shifted[c] - splat(rounder);
    rest[c] = fused(k, splat(-ln2_rest), fused(k, splat(-std::numbers::ln2), x[c]));
    squares[c] = squared(rest[c]);
  }
  const Vecs<count> odd = polynomial(of_odd, squares);
  Vecs<count> result = polynomial(of_even, squares);
  SALVAGE_UNROLLED (c, count) {
    result[c] = fused(odd[c], rest[c], result[c]) *
                hn::BitCast(Tag(), hn::ShiftLeft<52>(hn::BitCast(BitsTag(), shifted[c])));
  }
  return result;
}

/// log x for a positive normal x, within 5e-16 of its size. With x = 2^k m and m within a factor
/// sqrt 2 of 1, log m = 2 (s + s^3/3 + s^5/5 + ...), where s = (m - 1)/(m + 1).
template <size_t count>
HWY_INLINE Vecs<count> series_log(const Vecs<count>& x) {
  static constexpr std::array of_squares{2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13, 2.0 / 11,
                                         2.0 / 9,  2.0 / 7,  2.0 / 5,  2.0 / 3,  2.0};
  const auto bits = [](double value) HWY_ATTR { return hn::BitCast(BitsTag(), splat(value)); };
  const auto least_m = bits(std::numbers::sqrt2 / 2);
  Vecs<count> k, s, squares;
  SALVAGE_UNROLLED (c, count) {
    const auto moved = hn::BitCast(BitsTag(), x[c]) + (bits(1) - least_m);
    k[c] = hn::BitCast(Tag(), hn::ShiftRight<52>(moved) | bits(0x1p52)) - splat(0x1p52 + 1023);
    const Vec m = hn::BitCast(Tag(), hn::AndNot(bits(infinity), moved) + least_m);
    s[c] = (m - splat(1)) / (m + splat(1));
    squares[c] = squared(s[c]);
  }
  Vecs<count> result = polynomial(of_squares, squares);
  SALVAGE_UNROLLED (c, count) result[c] = fused(k[c], splat(std::numbers::ln2), s[c] * result[c]);
  return result;
}

template <size_t count>
struct OnCircle {
  Vecs<count> cos, sin;
};

/// The point at the angle 2 pi (u - 1/2), for u from 0 to 1, within 2e-15. It doubles half of it.
template <size_t count>
HWY_INLINE OnCircle<count> series_turn(const Vecs<count>& u) {
  static constexpr auto of_cos = every_other_factorial<11>(0, -1);
  static constexpr auto of_sin = every_other_factorial<10>(1, -1);
  Vecs<count> half, squares;
  SALVAGE_UNROLLED (c, count) {
    half[c] = (u[c] - splat(0.5)) * splat(pi);
    squares[c] = squared(half[c]);
  }
  OnCircle<count> point{polynomial(of_cos, squares), polynomial(of_sin, squares)};
  SALVAGE_UNROLLED (c, count) {
    const Vec cos = point.cos[c], sin = half[c] * point.sin[c];
    point.cos[c] = (cos - sin) * (cos + sin);
    point.sin[c] = (cos + cos) * sin;
  }
  return point;
}

/// Calls action(j, group) for the vectors from entry j on, several at a time while there are
/// enough. The type of `group` has their count as its value.
template <size_t most = 8, class Action>
HWY_INLINE void in_groups(size_t entries, const Action& action) {
  size_t j = 0;
  for (; j + most * width <= entries; j += most * width)
    action(j, std::integral_constant<size_t, most>());
  for (; j < entries; j += width) action(j, std::integral_constant<size_t, 1>());
}

template <size_t count>
HWY_INLINE Vecs<count> load_group(const double* from) {
  Vecs<count> group;
  SALVAGE_UNROLLED (c, count) group[c] = load(from + c * width);
  return group;
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
