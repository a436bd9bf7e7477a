#include "core/formula/interval_column.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/formula/interval_column.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

struct Ends {
  Vec lo, hi;
};

HWY_INLINE Ends ordered(Vec a, Vec b) { return {smaller(a, b), larger(a, b)}; }
HWY_INLINE Ends joined(Ends a, Ends b) { return {smaller(a.lo, b.lo), larger(a.hi, b.hi)}; }
HWY_INLINE Ends unless(Mask declined, Ends a) {
  return {hn::IfThenElse(declined, splat(unknown), a.lo), a.hi};
}
HWY_INLINE Mask holds_zero(Ends a) { return hn::And(a.lo <= zero(), a.hi >= zero()); }
HWY_INLINE Mask is_open(Ends a) {
  return hn::Or(a.lo == splat(-infinity), a.hi == splat(infinity));
}
HWY_INLINE Mask is_plain(Vec x) {
  return hn::And(hn::Abs(x) >= splat(1e-290), hn::Abs(x) <= splat(1e290));
}

// Rounds outwards by `ulps` and one more, for this rounding.
template <class Operation>
HWY_INLINE bool each_row(const IntervalColumn& a, const IntervalColumn& b, IntervalColumn& out,
                         size_t count, double ulps, Operation operation) {
  const Vec slack = splat(ulps == 0 ? 0 : (ulps + 1) * 0x1p-52);
  bool has_all = true;
  for (size_t j = 0; j < count; j += width) {
    const Ends range =
        operation(Ends{load(&a.lo[j]), load(&a.hi[j])}, Ends{load(&b.lo[j]), load(&b.hi[j])});
    const Mask plain = hn::And(is_plain(range.lo), is_plain(range.hi));
    has_all = has_all && hn::AllTrue(Tag(), plain);
    store(hn::IfThenElse(plain, range.lo - slack * hn::Abs(range.lo), splat(unknown)), &out.lo[j]);
    store(range.hi + slack * hn::Abs(range.hi), &out.hi[j]);
  }
  return has_all;
}

#undef SALVAGE_ROWS
#define SALVAGE_ROWS(ulps, ...)                                        \
  return each_row(a, b, out, count, ulps,                              \
                  []([[maybe_unused]] Ends x, [[maybe_unused]] Ends y) \
                      HWY_ATTR -> Ends { return __VA_ARGS__; })

bool plain_rows(Op op, const IntervalColumn& a, const IntervalColumn& b, IntervalColumn& out,
                size_t count) {
  switch (op) {
    case Op::add: SALVAGE_ROWS(0.5, {x.lo + y.lo, x.hi + y.hi});
    case Op::subtract: SALVAGE_ROWS(0.5, {x.lo - y.hi, x.hi - y.lo});
    case Op::negate: SALVAGE_ROWS(0, {hn::Neg(x.hi), hn::Neg(x.lo)});
    case Op::multiply:
      SALVAGE_ROWS(
          0.5, unless(hn::Or(is_open(x), is_open(y)), joined(ordered(x.lo * y.lo, x.lo * y.hi),
                                                             ordered(x.hi * y.lo, x.hi * y.hi))));
    case Op::divide:
      SALVAGE_ROWS(0.5, unless(hn::Or(holds_zero(y), hn::Or(is_open(x), is_open(y))),
                               joined(ordered(x.lo / y.lo, x.lo / y.hi),
                                      ordered(x.hi / y.lo, x.hi / y.hi))));
    case Op::abs: SALVAGE_ROWS(0, unless(holds_zero(x), ordered(hn::Abs(x.lo), hn::Abs(x.hi))));
    case Op::sign:
      SALVAGE_ROWS(
          0, unless(holds_zero(x), {hn::CopySign(splat(1), x.lo), hn::CopySign(splat(1), x.hi)}));
    case Op::min:
      SALVAGE_ROWS(
          0, unless(hn::And(x.hi > y.lo, y.hi > x.lo), {smaller(x.lo, y.lo), smaller(x.hi, y.hi)}));
    case Op::max:
      SALVAGE_ROWS(
          0, unless(hn::And(x.hi > y.lo, y.hi > x.lo), {larger(x.lo, y.lo), larger(x.hi, y.hi)}));
    case Op::sqrt: SALVAGE_ROWS(0.5, {hn::Sqrt(x.lo), hn::Sqrt(x.hi)});
    case Op::exp: SALVAGE_ROWS(1, {vector_exp(x.lo), vector_exp(x.hi)});
    case Op::log: SALVAGE_ROWS(1, {vector_log(x.lo), vector_log(x.hi)});
    case Op::log1p: SALVAGE_ROWS(1, {vector_log1p(x.lo), vector_log1p(x.hi)});
    case Op::erfc: SALVAGE_ROWS(2, {vector_erfc(x.hi), vector_erfc(x.lo)});
    case Op::lgamma:  // above 3 it rises, and is not near a zero
      SALVAGE_ROWS(2, unless(x.lo < splat(3), {vector_lgamma(x.lo), vector_lgamma(x.hi)}));
    case Op::log_add_exp:  // its two parts cancel unless the larger argument is at least 0
      SALVAGE_ROWS(4, unless(hn::Or(larger(x.lo, y.lo) < zero(), larger(x.hi, y.hi) < zero()),
                             {vector_log_add_exp(x.lo, y.lo), vector_log_add_exp(x.hi, y.hi)}));
    case Op::pow:
      if (std::all_of(b.lo.begin(), b.lo.end(), [](double y) { return y == 2; }) && b.lo == b.hi)
        SALVAGE_ROWS(0.5, unless(holds_zero(x), ordered(x.lo * x.lo, x.hi * x.hi)));
      SALVAGE_ROWS(1, unless(x.lo <= zero(),
                             joined(ordered(vector_pow(x.lo, y.lo), vector_pow(x.lo, y.hi)),
                                    ordered(vector_pow(x.hi, y.lo), vector_pow(x.hi, y.hi)))));
    default: out.lo.fill(unknown); return false;
  }
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

bool enclose_plain_rows(Op op, const IntervalColumn& a, const IntervalColumn& b,
                        IntervalColumn& out, size_t count) {
  out.has_partial = false;
  if (!a.has_partial && !b.has_partial) return SALVAGE_DISPATCH(plain_rows)(op, a, b, out, count);
  out.lo.fill(unknown);
  return false;
}

}  // namespace salvage
#endif
