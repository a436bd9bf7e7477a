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

// The law of the count among four draws.
struct Four {
  HWY_INLINE Four(Outcome a, Outcome b, Outcome c, Outcome d) {
    const Vec f0 = a.rest * b.rest, f1 = fused(a.p, b.rest, a.rest * b.p), f2 = a.p * b.p;
    const Vec g0 = c.rest * d.rest, g1 = fused(c.p, d.rest, c.rest * d.p), g2 = c.p * d.p;
    c0 = f0 * g0, c1 = fused(f0, g1, f1 * g0), c2 = fused(f0, g2, fused(f1, g1, f2 * g0));
    c3 = fused(f1, g2, f2 * g1), c4 = f2 * g2;
  }

  // P(count = j) with them, from P(count = j), ..., P(count = j - 4) without.
  [[nodiscard]] HWY_INLINE Vec joined(Vec x0, Vec x1, Vec x2, Vec x3, Vec x4) const {
    return fused(c0, x0, fused(c1, x1, c2 * x2)) + fused(c3, x3, c4 * x4);
  }

  Vec c0, c1, c2, c3, c4;
};

// Beyond the last row nothing is counted.
template <bool flipped>
HWY_INLINE Four four_from(size_t row, const double* w, size_t rows) {
  Vecs<4> chances = all_of<4>(splat(flipped ? 1 : 0));
  SALVAGE_UNROLLED (i, 4) {
    if (row + i < rows) chances[i] = load(w + (row + i) * lane_count);
  }
  return {
      {chances[0], flipped}, {chances[1], flipped}, {chances[2], flipped}, {chances[3], flipped}};
}

// Row j of `law` becomes P(count = j), for j up to `top`, which is a multiple of four. Four draws
// are multiplied in at a time, so that each row is loaded and stored a quarter as often.
template <bool flipped>
HWY_NOINLINE void count_law(const double* w, size_t rows, size_t top, double* law) {
  for (size_t lane = 0; lane < lane_count; lane += width) {
    double* const first = law + lane;
    store(splat(1), first);
    for (size_t row = 0; row < rows; row += 4) {
      const Four four = four_from<flipped>(row, w + lane, rows);
      Vec x1 = load(first), x2 = zero(), x3 = zero(), x4 = zero();
      store(four.c0 * x1, first);
      double* entry = first + lane_count;
      for (double* const end = entry + std::min(top, row) * lane_count; entry < end;
           entry += 4 * lane_count) {
        const Vec a = load(entry), b = load(entry + lane_count), c = load(entry + 2 * lane_count),
                  d = load(entry + 3 * lane_count);
        store(four.joined(a, x1, x2, x3, x4), entry);
        store(four.joined(b, a, x1, x2, x3), entry + lane_count);
        store(four.joined(c, b, a, x1, x2), entry + 2 * lane_count);
        store(four.joined(d, c, b, a, x1), entry + 3 * lane_count);
        x1 = d, x2 = c, x3 = b, x4 = a;
      }
      if (row >= top) continue;
      // Four counts that had no chance so far: joined(), without its terms that are zero.
      store(fused(four.c1, x1, four.c2 * x2) + fused(four.c3, x3, four.c4 * x4), entry);
      store(four.c2 * x1 + fused(four.c3, x2, four.c4 * x3), entry + lane_count);
      store(fused(four.c3, x1, four.c4 * x2), entry + 2 * lane_count);
      store(four.c4 * x1, entry + 3 * lane_count);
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
  size_t length = 1, length_below = 1;
  bool is_cut = false;  // terms that matter lie beyond the top of the law
};

HWY_NOINLINE void make_series(const double* law, size_t count, size_t top, size_t rows,
                              const Lanes& wanted, Series& series) {
  const size_t most = std::max(count, top - count);
  series.length = series.length_below = 1;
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
        down = hn::Min(down * pivot, splat(1e300));
        up = hn::Min(up * inverse, splat(1e300));
        if (j <= count) a = down * load(centre - j * lane_count);
        if (count + j <= top) b = up * load(centre + j * lane_count);
        // Each lane drops its own small terms, so its sum does not depend on the others.
        const Mask a_matters = hn::And(usable, a > splat(1e-16)),
                   b_matters = hn::And(usable, b > splat(1e-16));
        a = hn::IfThenElseZero(a_matters, a);
        b = hn::IfThenElseZero(b_matters, b);
        has_ended = hn::AllFalse(Tag(), hn::Or(a_matters, b_matters)) && j > 1;
        if (!has_ended) series.length = std::max(series.length, j);
        if (!hn::AllFalse(Tag(), a_matters)) series.length_below = std::max(series.length_below, j);
        if (count + j == top && top < rows && !hn::AllFalse(Tag(), b_matters)) series.is_cut = true;
      }
      store(a, series.below + (j - 1) * lane_count + lane);
      store(b, series.above + (j - 1) * lane_count + lane);
    }
    store(pivot, &series.pivot[lane]);
    store(as_number(usable), &series.usable[lane]);
  }
}

// Rows that are divided out together: AVX-512 has masks for no more, and AVX2 registers.
constexpr size_t group = HWY_TARGET == HWY_AVX2 ? 5 : 7;

// Beyond the last row it does that one again.
template <bool flipped>
HWY_INLINE void divide_out(double* w, size_t first, size_t rows, size_t lane,
                           const Series& series) {
  const auto entry = [&](size_t c) {
    return w + std::min(first + c, rows - 1) * lane_count + lane;
  };
  Vecs<group> x, sum = all_of<group>(zero());
  std::array<Mask, group> is_high;
  SALVAGE_UNROLLED (c, group) {
    const Outcome outcome(load(entry(c)), flipped);
    const Vec balance = outcome.rest * load(&series.pivot[lane]);
    const Mask high = is_high[c] = outcome.p > balance;
    x[c] = hn::Neg(hn::IfThenElse(high, balance, outcome.p) /
                   hn::IfThenElse(high, outcome.p, balance));
  }
  for (size_t j = series.length; j-- > series.length_below;) {
    const Vec above = load(series.above + j * lane_count + lane);
    SALVAGE_UNROLLED (c, group) sum[c] = fused(sum[c], x[c], above);
  }
  SALVAGE_UNROLLED (c, group) sum[c] = hn::IfThenElseZero(is_high[c], sum[c]);
  for (size_t j = series.length_below; j-- > 0;) {
    const Vec below = load(series.below + j * lane_count + lane),
              above = load(series.above + j * lane_count + lane);
    SALVAGE_UNROLLED (c, group)
      sum[c] = fused(sum[c], x[c], hn::IfThenElse(is_high[c], above, below));
  }
  const Mask usable = load(&series.usable[lane]) > zero();
  SALVAGE_UNROLLED (c, group) {
    const Vec negated = x[c] * sum[c], rest = splat(1) + negated, own = hn::Neg(negated);
    const Vec r = hn::IfThenElse(is_high[c], flipped ? own : rest, flipped ? rest : own);
    store(hn::IfThenElseZero(hn::And(usable, r > zero()), hn::Min(r, splat(1))), entry(c));
  }
}

template <bool flipped>
HWY_NOINLINE void divide_all_out(double* w, size_t rows, const Series& series) {
  for (size_t lane = 0; lane < lane_count; lane += width) {
    for (size_t row = 0; row < rows; row += group) divide_out<flipped>(w, row, rows, lane, series);
  }
}

Lanes recursion_weights(double* w, size_t rows, size_t k, const Lanes& wanted) {
  const bool flipped = rows - k < k;
  const size_t count = flipped ? rows - k : k;
  const Scratch space(3, (rows + 4) * lane_count);
  Series series{space[1], space[2]};

  const Lanes variance = variances(w, rows);
  double widest = 0;
  for (size_t lane = 0; lane < lane_count; ++lane)
    widest = std::max(widest, wanted[lane] * variance[lane]);
  // A guess at how far above the count the law matters, which make_series checks.
  for (auto margin = static_cast<size_t>(8.3 * std::sqrt(widest)) + 5;; margin *= 2) {
    const size_t top = 4 * divide_up(std::min(rows, count + margin), size_t{4});
    (flipped ? count_law<true> : count_law<false>)(w, rows, top, space[0]);
    make_series(space[0], count, std::min(top, rows), rows, wanted, series);
    if (!series.is_cut) break;
  }
  (flipped ? divide_all_out<true> : divide_all_out<false>)(w, rows, series);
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
