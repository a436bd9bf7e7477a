// Bessel functions. I and K are a power, an exponential and a logarithm that is monotone and
// convex or concave, so that the first two cancel with the rest of a density.
#include "core/stats/bessel.hpp"

#include "core/formula/primitive.hpp"
#include "core/functions/bessel_j.hpp"
#include "core/functions/builtin.hpp"
#include "core/functions/special_forms.hpp"

namespace salvage {
namespace {

PrimitiveFunction of_order_and_x(std::string_view name, double (*value)(double, double)) {
  return PrimitiveFunction({
      .name = name,
      .value = value,
      .domain = {{{0, infinity}, {0, infinity}}},
      .ulps = 8,
      .size_of_parts = [](Range order,
                          Range x) { return 4 + order.hi * std::log(2 + order.hi + x.hi); },
      .work = work::bessel_function,
  });
}

// log(I(x)) - x and log(K(x)) + x, for an order and an x of at least 0.
Expr log_scaled_i(const Expr& order, const Expr& x) {
  static const PrimitiveFunction reduced = of_order_and_x("bessel_i", log_reduced_bessel_i);
  const Expr log_power = times_log(order, x / 2);
  return (order.is_constant() ? log_power : select(order, log_power, 0)) - log_factorial(order) +
         reduced(order, x);
}

// The reduced form is not monotone in the order.
Expr log_scaled_k(const Expr& order, const Expr& x) {
  static const PrimitiveFunction scaled = of_order_and_x("bessel_k", log_scaled_bessel_k);
  static const PrimitiveFunction reduced = of_order_and_x("reduced_k", log_reduced_bessel_k);
  return order.is_constant() ? reduced(order, x) - times_log(order, x) : scaled(order, x);
}

Expr bessel_k(const Expr& order, const Expr& x, bool is_scaled) {
  return vast_exp(log_scaled_k(abs_of(order), x) - (is_scaled ? 0 : x));
}

// For a whole n, I_-n = I_n and I_n(-x) = (-1)^n I_n(x). Otherwise I_-v = I_v + 2/pi sin(pi v) K_v.
Expr bessel_i(const Expr& order, const Expr& x, bool is_scaled) {
  const Expr size = abs_of(order);
  const Expr scale = is_scaled ? abs_of(x) : 0;
  Expr plain = select(less(x, 0), power(-1, order), 1) *
               vast_exp(log_scaled_i(size, abs_of(x)) + (is_scaled ? 0 : abs_of(x)));
  const Expr is_plain = either(less_equal(0, order), is_whole(order));
  if (is_plain.is(1)) return plain;
  return select(
      is_plain, plain,
      plain + 2 / pi * call(Op::sin, pi * size) * vast_exp(log_scaled_k(size, x) - x - scale));
}

}  // namespace

Expr log_scaled_i0(const Expr& x) { return log_scaled_i(0, x); }

// R puts the order last, and everyone else first.
std::vector<Builtin> bessel_functions() {
  return {
      {"iv besseli cyl_bessel_i", "order|v x|z",
       [](Operands& a) { return bessel_i(a[0], a[1], false); }},
      {"kv kn besselk cyl_bessel_k", "order|v x|z",
       [](Operands& a) { return bessel_k(a[0], a[1], false); }},
      {"jv jn besselj cyl_bessel_j", "order|v x|z",
       [](Operands& a) { return bessel_j(a[0], a[1]); }},
      {"ive", "order|v x|z", [](Operands& a) { return bessel_i(a[0], a[1], true); }},
      {"kve", "order|v x|z", [](Operands& a) { return bessel_k(a[0], a[1], true); }},
      {"besselI", "x nu expon.scaled=FALSE",
       [](Operands& a) { return bessel_i(a[1], a[0], a.flag(2)); }},
      {"besselK", "x nu expon.scaled=FALSE",
       [](Operands& a) { return bessel_k(a[1], a[0], a.flag(2)); }},
      {"besselJ", "x nu", [](Operands& a) { return bessel_j(a[1], a[0]); }},
      {"i0 besseli0", "x", [](Operands& a) { return bessel_i(0, a[0], false); }},
      {"i1 besseli1", "x", [](Operands& a) { return bessel_i(1, a[0], false); }},
      {"i0e", "x", [](Operands& a) { return bessel_i(0, a[0], true); }},
      {"i1e", "x", [](Operands& a) { return bessel_i(1, a[0], true); }},
      {"k0 besselk0", "x", [](Operands& a) { return bessel_k(0, a[0], false); }},
      {"k1 besselk1", "x", [](Operands& a) { return bessel_k(1, a[0], false); }},
      {"k0e", "x", [](Operands& a) { return bessel_k(0, a[0], true); }},
      {"k1e", "x", [](Operands& a) { return bessel_k(1, a[0], true); }},
      {"j0 besselj0", "x", [](Operands& a) { return bessel_j(0, a[0]); }},
      {"j1 besselj1", "x", [](Operands& a) { return bessel_j(1, a[0]); }},
  };
}

}  // namespace salvage
