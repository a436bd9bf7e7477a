// The kin of the gamma function.
#include "core/formula/log_rising.hpp"
#include "core/formula/primitive.hpp"
#include "core/functions/builtin.hpp"
#include "core/functions/special_forms.hpp"
#include "core/stats/special.hpp"

namespace salvage {
namespace {

using Slopes = Primitive::Slopes;

// Up to here an error of 1e-13 cannot move a whole number to the next.
constexpr double largest_snapped = 4e12, snapped_error = 2e-13;

double log_beta_value(double a, double b) {
  if (!(a >= 0 && b >= 0)) return unknown;
  const auto [least, most] = std::minmax(a, b);
  return most == infinity && least > 0 ? -infinity : log_gamma(least) - log_rising(most, least);
}

// A count that is computed through logarithms, made whole again so that it can be compared.
Expr snapped(const Expr& count, const Expr& is_count) {
  static const PrimitiveFunction snap({
      .name = "snap",
      .value = [](double x,
                  double is) { return is != 0 && x < largest_snapped ? std::floor(x + 0.5) : x; },
      .range =
          [](const Primitive&, Range x, Range) {
            return x * Interval{1 - snapped_error, 1 + snapped_error};
          },
      .slopes =
          [](Range, Range, Range) {
            return Slopes{Interval{1, 1}, Interval{0, 0}};
          },
      .factored = [](const Expr& x, const Expr&) { return x; },
      .written_out =
          [](const Expr& x, const Expr& is) {
            return select(both(is, less(x, largest_snapped)), call(Op::floor, x + 0.5), x);
          },
  });
  return snap(count, is_count);
}

// It is 0 beyond 0 <= k <= n for a whole n, as in R and SciPy, and NaN there for any other.
Expr choose(const Expr& n, const Expr& k) {
  const Expr inside =
      both(less_equal(0, k), either(less_equal(k, n), either(less(n, 0), negation(is_whole(n)))));
  return select(inside, snapped(vast_exp(log_choose(n, k)), both(is_whole(n), is_whole(k))), 0);
}

bool meets_a_pole(Range x) { return x.lo <= 0 && std::ceil(x.lo) <= x.hi; }

// Below 0, trigamma(x) = pi^2 / sin(pi x)^2 - trigamma(1 - x).
Slopes digamma_slopes(Range x, Range /*unused*/, Range /*value*/) {
  const auto falling = [](Range t) { return between(trigamma(t.lo), trigamma(t.hi), 16); };
  if (x.lo >= 0) return {falling(x)};
  if (meets_a_pole(x)) return {};
  const Interval half_turn = between(pi, pi);
  return {squared(half_turn / enclose(Op::sin, half_turn * x)) - falling(Interval{1, 1} - x)};
}

Expr digamma_of(const Expr& x) {
  static const PrimitiveFunction function({
      .name = "digamma",
      .value = [](double a, double) { return a == 0 ? -infinity : digamma(a); },
      .range =
          [](const Primitive& f, Range a, Range b) {
            return a.lo < 0 && meets_a_pole(a) ? undefined : f.over_corners(a, b);
          },
      .slopes = digamma_slopes,
      .ulps = 16,
      .size_of_parts = [](Range a, Range) { return a.lo < 0 ? 1 + std::log1p(-a.lo) : 1; },
      .work = work::special_function,
  });
  return function(x);
}

}  // namespace

Expr log_beta(const Expr& a, const Expr& b) {
  static const PrimitiveFunction function({
      .name = "lbeta",
      .value = log_beta_value,
      .domain = {{{0, infinity}, {0, infinity}}},
      .slopes =
          [](Range x, Range y, Range) {
            return Slopes{-log_rising_slope(x, y), -log_rising_slope(y, x)};
          },
      .size_of_parts =
          [](Range x, Range y) {
            const auto [least, most] = std::minmax(x.hi, y.hi);
            return least * (1 + std::log1p(most)) +
                   (std::max(x.lo, y.lo) < stirling_start ? 2 * std::min(most, stirling_start)
                                                          : 0) +
                   1;
          },
      .in_log_gammas =
          [](const Expr& x, const Expr& y) {
            return call(Op::lgamma, x) + call(Op::lgamma, y) - call(Op::lgamma, x + y);
          },
      .written_out =
          [](const Expr& x, const Expr& y) {
            const Expr least = call(Op::min, x, y);
            return select(
                less(least, 0), unknown,
                call(Op::lgamma, least) - call(Op::log_rising, call(Op::max, x, y), least));
          },
  });
  return function(a, b);
}

Expr log_choose(const Expr& n, const Expr& k) {
  return -log_of(n + 1) - log_beta(n - k + 1, k + 1);
}

Expr log_zeta(const Expr& s) {
  static const PrimitiveFunction function({
      .name = "log_zeta",
      .value = [](double a,
                  double) { return a > 1    ? std::log(zeta(a))
                                   : a == 1 ? infinity
                                            : unknown; },
      .domain = {{{1, infinity}}},
      .size_of_parts = [](Range, Range) { return 1.0; },
      .work = work::special_function,
  });
  return function(s);
}

std::vector<Builtin> gamma_functions() {
  return {
      {"beta", "a b", [](Operands& a) { return vast_exp(log_beta(a[0], a[1])); }},
      {"lbeta betaln", "a b", [](Operands& a) { return log_beta(a[0], a[1]); }},
      {"choose comb nchoosek special.binom TMath::Binomial", "n k",
       [](Operands& a) { return choose(a[0], a[1]); }},
      {"lchoose", "n k", [](Operands& a) { return log_of(choose(a[0], a[1])); }},
      {"lfactorial", "x", [](Operands& a) { return log_factorial(a[0]); }},
      {"TMath::LnGamma loggamma", "x", [](Operands& a) { return call(Op::lgamma, a[0]); }},
      {"digamma psi", "x", [](Operands& a) { return digamma_of(a[0]); }},
      {"zeta", "s",
       [](Operands& a) {
         return a.checked(exp_of(log_zeta(a.require(0, less_equal(1, a[0]), "at least 1"))));
       }},
  };
}

}  // namespace salvage
