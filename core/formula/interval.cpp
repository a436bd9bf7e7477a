#include "core/formula/interval.hpp"

#include "core/formula/log_rising.hpp"
#include "core/formula/primitive.hpp"
#include "core/planning/findings.hpp"

namespace salvage {
namespace {

using outward::largest;
using outward::smallest;

Interval monotone(Op op, const Interval& a, double domain_start = -infinity, double ulps = 2) {
  if (a.hi < domain_start) return undefined;
  Interval range = between(compute(op, std::max(a.lo, domain_start)), compute(op, a.hi), ulps);
  range.partial = a.lo < domain_start;
  return range;
}

Interval raised(const Interval& a, const Interval& b) {
  if (b.is_point() && b.lo == 2) return squared(a);
  if (b.is_point() && is_whole(b.lo)) {
    if (b.lo < 0) return reciprocal(raised(a, -b));
    const Interval base = std::fmod(b.lo, 2) == 0 ? absolute(a) : a;
    if (b.lo == 1) return base;
    return between(std::pow(base.lo, b.lo), std::pow(base.hi, b.lo));
  }
  if (a.lo < 0 && !b.is_point()) return undefined;
  if (a.hi < 0) return undefined;
  const double lo = std::max(a.lo, 0.0);
  Interval range = hull(between(std::pow(lo, b.lo), std::pow(a.hi, b.lo)),
                        between(std::pow(lo, b.hi), std::pow(a.hi, b.hi)));
  range.partial = a.lo < 0;
  return range;
}

// Whether phase + k period lies in `a` for some integer k; true when in doubt.
bool meets(const Interval& a, double phase, double period) {
  if (a.lo == a.hi) return false;
  const double doubt = 1e-15 * (1 + a.magnitude());
  return !(std::floor((a.hi - phase) / period + doubt) <
           std::ceil((a.lo - phase) / period - doubt));
}

Interval wave(Op op, const Interval& a, double crest) {
  if (std::isinf(a.magnitude())) return {-1, 1};
  Interval range = clipped(between(compute(op, a.lo), compute(op, a.hi)), -1, 1);
  if (meets(a, crest, 2 * pi)) range.hi = 1;
  if (meets(a, crest + pi, 2 * pi)) range.lo = -1;
  return range;
}

Interval log_gamma_range(const Interval& a) {
  constexpr double minimum_at = 1.4616321449683623;
  constexpr double minimum = -0.12148629053584962;
  if (a.lo < 0 && a.lo != a.hi) {
    // By reflection: |Gamma(x)| = pi / (|sin(pi x)| Gamma(1 - x)).
    const Interval left{a.lo, std::min(a.hi, 0.0)};
    const Interval half_turn = between(pi, pi);
    const Interval range =
        enclose(Op::log, half_turn / absolute(enclose(Op::sin, half_turn * left))) -
        log_gamma_range(Interval{1, 1} - left);
    return a.hi > 0 ? hull(range, log_gamma_range({0, a.hi})) : range;
  }
  const double at_lo = compute(Op::lgamma, a.lo);
  if (a.lo == a.hi && at_lo == infinity && a.lo <= 0) return {infinity, infinity};
  Interval range = between(at_lo, compute(Op::lgamma, a.hi), 8);
  if (a.holds(minimum_at)) range.lo = minimum - 1e-15;
  return range;
}

Interval gamma_range(const Interval& a) {
  const Interval size = enclose(Op::exp, log_gamma_range(a));
  return a.lo >= 0 ? size : Interval{-size.hi, size.hi, true};
}

Interval verdict(bool surely, bool never) { return {surely ? 1.0 : 0.0, never ? 0.0 : 1.0}; }

// Conditions are never NaN: a comparison with NaN is false.
Interval condition(Op op, const Interval& a, const Interval& b) {
  const bool defined = !a.partial && !b.partial;
  switch (op) {
    case Op::less: return verdict(defined && a.hi < b.lo, a.lo >= b.hi);
    case Op::less_equal: return verdict(defined && a.hi <= b.lo, a.lo > b.hi);
    case Op::equal:
      return verdict(a.is_point() && b.is_point() && a.lo == b.lo, a.hi < b.lo || b.hi < a.lo);
    case Op::logical_and: return verdict(a.surely() && b.surely(), a.never() || b.never());
    case Op::logical_or: return verdict(a.surely() || b.surely(), a.never() && b.never());
    default: return verdict(a.never(), a.surely());
  }
}

Interval log_add_exp(const Interval& a, const Interval& b) {
  const auto end = [](double x, double y) {
    const double value = compute(Op::log_add_exp, x, y);
    const double added = std::isfinite(value) ? value - std::max(x, y) : 0;
    return between(value, value) + Interval{-1e-15 * added, 1e-15 * added};
  };
  return {end(a.lo, b.lo).lo, end(a.hi, b.hi).hi};
}

// It rises with a. Its terms are of the size of the step, or of lgamma where that is still small.
Interval log_rising_range(const Interval& a, const Interval& steps) {
  if (a.lo < 0) return undefined;
  if (!steps.is_point()) return log_gamma_range(a + steps) - log_gamma_range(a);
  const double step = steps.lo;
  if (step == 0) return {0, 0};
  const double slack = 16 * 0x1p-52 * (step + (a.lo < stirling_start ? 100 : 0));
  return between(log_rising(a.lo, step), log_rising(a.hi, step), 16) + Interval{-slack, slack};
}

Interval unary(Op op, const Interval& a) {
  switch (op) {
    case Op::negate: return -a;
    case Op::abs: return absolute(a);
    case Op::sqrt:
    case Op::log: return monotone(op, a, 0);
    case Op::log1p: return monotone(op, a, -1);
    case Op::expm1: return clipped(monotone(op, a), -1, infinity);
    case Op::sin: return wave(op, a, pi / 2);
    case Op::cos: return wave(op, a, 0);
    case Op::tan:
      return std::isinf(a.magnitude()) || meets(a, pi / 2, pi) ? Interval{} : monotone(op, a);
    case Op::tanh:
    case Op::erf: return clipped(monotone(op, a, -infinity, 4), -1, 1);
    case Op::erfc: return clipped(monotone(op, a, -infinity, 8), 0, 2);
    case Op::floor:
    case Op::sign: return {compute(op, a.lo), compute(op, a.hi)};
    case Op::gamma: return gamma_range(a);
    case Op::lgamma: return log_gamma_range(a);
    case Op::cauchy_quantile:
    case Op::normal_quantile: return monotone(op, clipped(a, 0, 1), 0, 64);
    default: return monotone(op, a);  // exp, atan
  }
}

}  // namespace

Interval between(double a, double b, double ulps) {
  const double slack = ulps * 0x1p-52;
  const double lo = std::min({a, b, largest});
  const double hi = std::max({a, b, -largest});
  if (a == b && std::isinf(a)) return a > 0 ? Interval{largest, a} : Interval{a, a};
  // A value that underflows keeps its sign, and one that is exactly zero at an end is not stepped
  // over: log(1), sqrt(0), atan(0).
  return {lo == 0 ? 0 : lo - std::abs(lo) * slack - (lo > smallest || lo < 0 ? smallest : 0),
          hi == 0 && lo < 0 ? 0 : hi + std::abs(hi) * slack + smallest};
}

Interval enclose(Op op, const Interval& a, const Interval& b, const Interval& c) {
  if (op >= Op::less && op <= Op::logical_not) return condition(op, a, b);
  Interval range;
  switch (op) {
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    case Op::select: return a.surely() ? b : a.never() ? c : hull(b, c);
    case Op::pow: range = raised(a, b); break;
    case Op::min:
    case Op::max: range = {compute(op, a.lo, b.lo), compute(op, a.hi, b.hi)}; break;
    case Op::log_add_exp: range = log_add_exp(a, b); break;
    case Op::log_rising: range = log_rising_range(a, b); break;
    default: range = unary(op, a); break;
  }
  if (!(range.lo <= range.hi)) return undefined;
  range.partial = range.partial || a.partial || b.partial;
  return range;
}

void box_field(Fields& field, const std::string& name, Box& box) {
  std::vector<double> numbers;
  for (const Axis& axis : box)
    numbers.insert(numbers.end(), {axis.lower, axis.upper, real(axis.integer)});
  field(name, numbers);
  Fields::require(numbers.size() % 3 == 0, name);
  box.clear();
  for (size_t k = 0; k < numbers.size(); k += 3)
    box.push_back({numbers[k], numbers[k + 1], numbers[k + 2] != 0});
}

Interval enclose(const Expr& node, const std::array<Interval, 3>& args) {
  if (node.op() == Op::primitive)
    return node.primitive().enclose(args[0], node.args().size() > 1 ? args[1] : Interval{0, 0});
  if (node.op() == Op::datum)
    return {node.column().least, node.column().most, node.column().has_nan};
  if (node.op() == Op::row_sum) return Interval::point(real(node.rows())) * args[1] * args[0];
  if (node.op() != Op::lookup) return enclose(node.op(), args[0], args[1], args[2]);
  const std::vector<double>& table = node.table();
  const auto entry = [&](double index) {
    return table.begin() +
           static_cast<std::ptrdiff_t>(std::clamp(index, 0.0, real(table.size() - 1)));
  };
  const auto [least, most] = std::minmax_element(entry(args[0].lo), entry(args[0].hi) + 1);
  return {*least, *most, args[0].partial};
}

}  // namespace salvage
