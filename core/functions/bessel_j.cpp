// J oscillates, so its enclosure comes from its amplitude and from Bessel's equation.
#include "core/functions/bessel_j.hpp"

#include "core/formula/primitive.hpp"
#include "core/stats/bessel.hpp"
#include "core/stats/special.hpp"

namespace salvage {
namespace {

using Slopes = Primitive::Slopes;

// Up to this order, J / x^order is still a double at the end of every search.
constexpr double most_reduced_order = 3;

// The recurrence to a negative order takes a few operations for each unit.
constexpr double least_order = -12;

// Of the amplitude: Boost's error grows with the order and with x, through its recurrences.
constexpr double ulps = 64;

// |J| is at most 1, (x/2)^v / Gamma(v + 1), and beyond x = v its modulus (Watson, 13.74).
double amplitude(Range order, Range x) {
  double bound = 1;
  if (order.lo >= x.hi / 2 || order.is_point()) {
    const double log_power = order.lo == 0 ? 0 : order.lo * std::log(x.hi / 2);
    bound = std::fmin(bound, std::exp(log_power - log_gamma(order.lo + 1)) * (1 + 1e-6));
  }
  if (x.lo > order.hi) {
    const double reach = std::sqrt(x.lo - order.hi) * std::sqrt(x.lo + order.hi);
    bound = std::min(bound, std::sqrt(2 / pi / reach) * (1 + 1e-9));
  }
  return bound;
}

// Before its first crest J has its full relative accuracy.
double size_of_parts(Range order, Range x) {
  if (x.hi <= order.lo) return 0;
  const double growth = order.is_point() && order.lo <= 1 && is_whole(order.lo)
                            ? 0
                            : std::min(x.hi, 1e6 + square(order.hi));
  return amplitude(order, x) * (1 + (order.hi + growth) / 16);
}

Interval j_range(const Primitive& j, Range order, Range x) {
  const double top = amplitude(order, x);
  if (!order.is_point()) return {x.hi <= order.lo ? 0 : -top, top};
  const double v = order.lo;
  // It is monotone to its first turn, which is beyond sqrt(v (v + 2)), or at 3.83 for v = 0.
  const double turn = v == 0 ? 3 : std::sqrt(v * (v + 2));
  if (x.hi <= turn || x.is_point()) return clipped(j.over_corners(order, x), -1, 1);
  if (x.lo < turn) return hull(j_range(j, order, {x.lo, turn}), j_range(j, order, {turn, x.hi}));
  if (x.width() > 2 * pi) return {-top, top};
  // J'' = -J'/x - (1 - v^2/x^2) J, and J' = v/x J - J_v+1.
  const double slope = v / x.lo * top + amplitude({v + 1, v + 1}, x);
  const double sag = (slope / x.lo + top) * square(x.width()) / 8 * (1 + 1e-9);
  return clipped(j.over_corners(order, x) + Interval{-sag, sag}, -top, top);
}

const PrimitiveFunction& plain_j();

Slopes j_slopes(Range order, Range x, Range value) {
  const auto at = [&](double shift) {
    return plain_j()->enclose(order + Interval{shift, shift}, x);
  };
  if (order.lo >= 1) return {Interval{}, Interval{0.5, 0.5} * (at(-1) - at(1))};
  return {Interval{}, order / x * value - at(1)};
}

// J Gamma(v + 1) (2/x)^v, which is 1 at 0 and falls until x = 3 at least.
double reduced_value(double v, double x) {
  if (x < 1e-4) return 1 - x * x / (4 * (v + 1));
  return bessel_j(v, x) * std::tgamma(v + 1) * std::pow(2 / x, v);
}

Interval reduced_range(const Primitive& reduced, Range order, Range x) {
  if (x.hi <= 3) return clipped(reduced.over_corners(order, x), -1, 1);
  const Interval far{std::max(x.lo, 3.0), x.hi};
  const Interval beyond = plain_j()->enclose(order, far) *
                          enclose(Op::gamma, order + Interval{1, 1}) *
                          enclose(Op::pow, Interval{2, 2} / far, order);
  return x.lo < 3 ? hull(reduced_range(reduced, order, {x.lo, 3}), beyond) : beyond;
}

const PrimitiveFunction& reduced_j() {
  static const PrimitiveFunction function({
      .name = "reduced_j",
      .value = reduced_value,
      .domain = {{{0, infinity}, {0, infinity}}},
      .range = reduced_range,
      .slopes =
          [](Range order, Range x, Range) {
            const Interval next = order + Interval{1, 1};
            return Slopes{Interval{}, -x / (next + next) * reduced_j()->enclose(next, x)};
          },
      .ulps = ulps,
      .size_of_parts =
          [](Range order, Range x) {
            const double v = order.hi;
            return x.lo < 2 ? 1
                            : size_of_parts(order, x) * std::tgamma(v + 1) * std::pow(2 / x.lo, v);
          },
      .work = work::bessel_function,
  });
  return function;
}

const PrimitiveFunction& plain_j() {
  static const PrimitiveFunction function({
      .name = "bessel_j",
      .value = [](double order, double x) { return bessel_j(order, x); },
      .domain = {{{0, infinity}, {0, infinity}}},
      .range = j_range,
      .slopes = j_slopes,
      .ulps = ulps,
      .size_of_parts = size_of_parts,
      // So that j1(x)/x is finite at 0.
      .factored = [](const Expr& order, const Expr& x) -> std::optional<Expr> {
        if (!order.is_constant() || order.is(0) || order.value() > most_reduced_order)
          return std::nullopt;
        return power(x / 2, order) / std::tgamma(order.value() + 1) * reduced_j()(order, x);
      },
      .work = work::bessel_function,
  });
  return function;
}

}  // namespace

// For a whole n, J_-n(x) = J_n(-x) = (-1)^n J_n(x).
Expr bessel_j(const Expr& order, const Expr& x) {
  if (order.is_constant() && order.value() < 0 && !is_whole(order.value())) {
    if (order.value() < least_order)
      throw bad_input(fmt::format("the order of J is {}", order.value()),
                      fmt::format("give one that is whole, or above {}", least_order));
    return 2 * (order + 1) / x * bessel_j(order + 1, x) - bessel_j(order + 2, x);
  }
  const Expr parity = power(-1, order);
  return select(less(order, 0), parity, 1) * select(less(x, 0), parity, 1) *
         plain_j()(abs_of(order), abs_of(x));
}

}  // namespace salvage
