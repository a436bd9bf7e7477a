#include "core/estimator/rb_recursion.hpp"

#include "core/simd/scratch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/estimator/rb_recursion.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

// We count the rarer outcome, whose chance is p here: acceptances, or rejections if `flipped`.
struct Outcome {
  HWY_INLINE Outcome(Vec w, bool flipped)
      : p(flipped ? splat(1) - w : w), rest(flipped ? w : splat(1) - w) {}
  Vec p, rest;
};

HWY_INLINE Lanes variances(const double* w, size_t rows) {
  Lanes sums;
  for (size_t lane = 0; lane < lane_count; lane += width) {
    Vec sum = zero();
    for (size_t j = lane; j < rows * lane_count; j += lane_count)
      sum = sum + load(w + j) * (splat(1) - load(w + j));
    store(sum, &sums[lane]);
  }
  return sums;
}

// Row j of `law` becomes P(count = j), for j up to `top`. Four draws are multiplied in at a time,
// so that each row is loaded and stored a quarter as often.
HWY_NOINLINE void count_law(const double* w, size_t rows, bool flipped, size_t top, double* law) {
  for (size_t lane = 0; lane < lane_count; lane += width) {
    store(splat(1), law + lane);
    for (size_t j = 1; j <= top; ++j) store(zero(), law + j * lane_count + lane);
    for (size_t row = 0; row < rows; row += 4) {
      const auto w_of = [&](size_t i) HWY_ATTR {
        return row + i < rows ? load(w + (row + i) * lane_count + lane) : splat(flipped ? 1 : 0);
      };
      const Outcome a(w_of(0), flipped), b(w_of(1), flipped), c(w_of(2), flipped),
          d(w_of(3), flipped);
      const Vec f0 = a.rest * b.rest, f1 = fused(a.p, b.rest, a.rest * b.p), f2 = a.p * b.p;
      const Vec g0 = c.rest * d.rest, g1 = fused(c.p, d.rest, c.rest * d.p), g2 = c.p * d.p;
      const Vec c0 = f0 * g0, c1 = fused(f0, g1, f1 * g0),
                c2 = fused(f0, g2, fused(f1, g1, f2 * g0));
      const Vec c3 = fused(f1, g2, f2 * g1), c4 = f2 * g2;
      Vec x1 = zero(), x2 = zero(), x3 = zero(), x4 = zero();
      double* const end = law + std::min(top, row + 4) * lane_count + lane;
#pragma GCC unroll 5
      for (double* entry = law + lane; entry <= end; entry += lane_count) {
        const Vec x0 = load(entry);
        store(fused(c0, x0, fused(c1, x1, c2 * x2)) + fused(c3, x3, c4 * x4), entry);
        x4 = x3, x3 = x2, x2 = x1, x1 = x0;
      }
    }
  }
}

// With o a draw's odds and K the count, its weight is the sum over j >= 1 of -(-o)^j P(K - j) /
// P(K), and 1 minus its weight is that sum with 1/o and P(K + j). The law is log-concave, so the
// terms of the first shrink from the start if o <= pivot, and those of the second if o >= pivot.
struct Series {
  double* below;  // row j - 1 holds pivot^j P(K - j) / P(K)
  double* above;  // and pivot^-j P(K + j) / P(K)
  Lanes pivot{}, usable{};
  size_t length = 1;
  bool is_cut = false;  // terms that matter lie beyond the top of the law
};

HWY_NOINLINE void make_series(const double* law, size_t count, size_t top, size_t rows,
                              const Lanes& wanted, Series& series) {
  const size_t most = std::max(count, top - count);
  series.length = 1;
  series.is_cut = false;
  for (size_t lane = 0; lane < lane_count; lane += width) {
    const double* const centre = law + count * lane_count + lane;
    const Vec here = load(centre);
    const Vec lower = count > 0 ? load(centre - lane_count) : zero();
    const Vec higher = count < top ? load(centre + lane_count) : zero();
    const Vec pivot = hn::IfThenElse(lower > here, here / lower,
                                     hn::IfThenElse(higher > here, higher / here, splat(1)));
    // Within these limits no power of the pivot that matters overflows.
    const Mask usable = hn::And(hn::And(load(&wanted[lane]) > zero(), here > splat(1e-9)),
                                hn::And(pivot > splat(1e-3), pivot < splat(1e3)));
    const Vec inverse = splat(1) / pivot;
    Vec down = splat(1) / here, up = down;
    bool has_ended = false;
    for (size_t j = 1; j <= most; ++j) {
      Vec a = zero(), b = zero();
      if (!has_ended) {
        down = smaller(down * pivot, splat(1e300));
        up = smaller(up * inverse, splat(1e300));
        if (j <= count) a = down * load(centre - j * lane_count);
        if (count + j <= top) b = up * load(centre + j * lane_count);
        // Each lane drops its own small terms, so its sum does not depend on the others.
        const Mask a_matters = hn::And(usable, a > splat(1e-16)),
                   b_matters = hn::And(usable, b > splat(1e-16));
        a = hn::IfThenElseZero(a_matters, a);
        b = hn::IfThenElseZero(b_matters, b);
        has_ended = hn::AllFalse(Tag(), hn::Or(a_matters, b_matters)) && j > 1;
        if (!has_ended) series.length = std::max(series.length, j);
        if (count + j == top && top < rows && !hn::AllFalse(Tag(), b_matters)) series.is_cut = true;
      }
      store(a, series.below + (j - 1) * lane_count + lane);
      store(b, series.above + (j - 1) * lane_count + lane);
    }
    store(pivot, &series.pivot[lane]);
    store(as_number(usable), &series.usable[lane]);
  }
}

template <size_t group>
HWY_INLINE void divide_out(double* w, size_t lane, bool flipped, const Series& series) {
  std::array<Vec, group> x, sum;
  std::array<Mask, group> is_high;
#pragma GCC unroll 8
  for (size_t c = 0; c < group; ++c) {
    const Outcome outcome(load(w + c * lane_count), flipped);
    const Vec balance = outcome.rest * load(&series.pivot[lane]);
    is_high[c] = outcome.p > balance;
    x[c] = hn::Neg(hn::IfThenElse(is_high[c], balance, outcome.p) /
                   hn::IfThenElse(is_high[c], outcome.p, balance));
    sum[c] = zero();
  }
  for (size_t j = series.length; j-- > 0;) {
    const Vec below = load(series.below + j * lane_count + lane),
              above = load(series.above + j * lane_count + lane);
#pragma GCC unroll 8
    for (size_t c = 0; c < group; ++c)
      sum[c] = fused(sum[c], x[c], hn::IfThenElse(is_high[c], above, below));
  }
  const Mask usable = load(&series.usable[lane]) > zero();
#pragma GCC unroll 8
  for (size_t c = 0; c < group; ++c) {
    const Vec negated = x[c] * sum[c];
    const Vec r = hn::IfThenElse(flipped ? hn::Not(is_high[c]) : is_high[c], splat(1) + negated,
                                 hn::Neg(negated));
    store(hn::IfThenElseZero(hn::And(usable, r > zero()), smaller(r, splat(1))),
          w + c * lane_count);
  }
}

Lanes recursion_weights(double* w, size_t rows, size_t k, const Lanes& wanted) {
  const bool flipped = rows - k < k;
  const size_t count = flipped ? rows - k : k;
  const Scratch space(3, (rows + 1) * lane_count);
  Series series{space[1], space[2]};

  const Lanes variance = variances(w, rows);
  double widest = 0;
  for (size_t lane = 0; lane < lane_count; ++lane)
    widest = std::max(widest, wanted[lane] * variance[lane]);
  // A guess at how far above the count the law matters, which make_series checks.
  for (auto margin = static_cast<size_t>(8.3 * std::sqrt(widest)) + 7;; margin *= 2) {
    const size_t top = std::min(rows, count + margin);
    count_law(w, rows, flipped, top, space[0]);
    make_series(space[0], count, top, rows, wanted, series);
    if (!series.is_cut) break;
  }
  for (size_t lane = 0; lane < lane_count; lane += width) {
    size_t row = 0;
    for (; row + 6 <= rows; row += 6)
      divide_out<6>(w + row * lane_count + lane, lane, flipped, series);
    for (; row + 2 <= rows; row += 2)
      divide_out<2>(w + row * lane_count + lane, lane, flipped, series);
    if (row < rows) divide_out<1>(w + row * lane_count + lane, lane, flipped, series);
  }
  return series.usable;
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

std::array<bool, lane_count> recursion_weights(double* w, size_t rows, size_t k,
                                               const std::array<bool, lane_count>& wanted) {
  Lanes flags;
  std::copy(wanted.begin(), wanted.end(), flags.begin());
  flags = SALVAGE_DISPATCH(recursion_weights)(w, rows, k, flags);
  std::array<bool, lane_count> done{};
  for (size_t lane = 0; lane < lane_count; ++lane) done[lane] = flags[lane] != 0;
  return done;
}

}  // namespace salvage
#endif
