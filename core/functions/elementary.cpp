#include "core/formula/primitive.hpp"
#include "core/formula/ranges.hpp"
#include "core/functions/builtin.hpp"
#include "core/functions/special_forms.hpp"

namespace salvage {
namespace {

using Slopes = Primitive::Slopes;

constexpr Interval one{1, 1};
constexpr Interval half_turn{pi, pi + 0x1p-51};

Interval root(Range a) { return enclose(Op::sqrt, clipped(a, 0, infinity)); }

auto from(Primitive primitive) {
  return [function = PrimitiveFunction(std::move(primitive))](Operands& a) {
    return a.size() == 1 ? function(a[0]) : function(a[0], a[1]);
  };
}

// SLEEF squares the argument of asinh and acosh.
bool has_a_square(double x, double /*unused*/) { return std::abs(x) < 1e150; }

// Whether the box reaches the origin, or the cut along the negative axis.
bool meets_the_cut(Range y, Range x) {
  return x.lo <= 0 && (x.hi >= 0 ? y.holds(0) : y.lo < 0 && y.hi >= 0);
}

Interval angle_range(const Primitive& f, Range y, Range x) {
  if (!meets_the_cut(y, x)) return f.over_corners(y, x);
  return {y.lo >= 0 ? 0 : -half_turn.hi, half_turn.hi};
}

double floor_mod(double a, double b) {
  const double rest = std::fmod(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest + 0.0;
}

// floor(a / b), which is exact at two points.
Interval turns(Range a, Range b) {
  if (a.is_point() && b.is_point() && std::abs(a.lo / b.lo) < 0x1p50)
    return Interval::point(std::round((a.lo - floor_mod(a.lo, b.lo)) / b.lo));
  return enclose(Op::floor, a / b);
}

Interval mod_range(const Primitive& f, Range a, Range b) {
  if (b.is_zero()) return undefined;
  if (a.is_point() && b.is_point()) {
    const Interval rest = Interval::point(std::fmod(a.lo, b.lo));
    return rest.lo == f.value(a.lo, b.lo) ? rest : rest + b;
  }
  const Interval whole = hull({0, 0}, b);
  const Interval count = turns(a, b);
  return count.is_point() ? clipped(a - count * b, whole.lo, whole.hi) : whole;
}

Expr sign_of(const Expr& x) { return select(equal(x, 0), 0, call(Op::sign, x)); }

Expr halves_up(const Expr& x) {
  return call(Op::floor, x) + less_equal(0.5, x - call(Op::floor, x));
}

// sin(t)/t falls all the way to t = pi. Its slope is -t/3 (1 - t^2/10 + ...), a series that
// alternates.
Interval sinc_range(const Primitive& f, Range t, Range unused) {
  const Interval size = absolute(t);
  if (size.hi <= 3) return clipped(f.over_corners(size, unused), 0, 1);
  const Interval far{std::max(size.lo, 3.0), size.hi};
  const Interval beyond = enclose(Op::sin, far) / far;
  return size.lo < 3 ? hull(sinc_range(f, {size.lo, 3}, unused), beyond) : beyond;
}

Slopes sinc_slopes(Range t, Range /*unused*/, Range value) {
  if (t.magnitude() < 0.1)
    return {-t * Interval{0.333 * (1 - square(t.magnitude()) / 9), 1.0 / 3 + 1e-16}};
  return {clipped((enclose(Op::cos, t) - value) / t, -0.44, 0.44)};
}

Expr unnormalised_sinc(const Expr& t) {
  static const PrimitiveFunction sinc({
      .name = "sinc",
      .value = [](double a, double) { return a == 0 ? 1 : std::sin(a) / a; },
      .range = sinc_range,
      .slopes = sinc_slopes,
      .written_out = [](const Expr& a, const Expr&) { return select(a, call(Op::sin, a) / a, 1); },
  });
  return sinc(t);
}

}  // namespace

static Expr modulo(const Expr& a, const Expr& b) {
  static const PrimitiveFunction mod({
      .name = "mod",
      .value = floor_mod,
      .range = mod_range,
      .slopes =
          [](Range x, Range y, Range) {
            const Interval count = turns(x, y);
            return count.is_point() ? Slopes{one, -count} : Slopes{};
          },
      .has_corner = [](Range x, Range y) { return !turns(x, y).is_point(); },
      .ulps = 1,
      .vector = SALVAGE_SLEEF_FUNCTION(fmod, ),
      .suits_vector = [](double x, double y) { return x > 0 && y > 1e-100 && x < 1e100; },
  });
  return mod(a, b);
}

static Expr percent(Operands& a) {
  if (a.range(0).lo >= 0 && a.range(1).lo >= 0) return modulo(a[0], a[1]);
  throw a.error("languages differ on % of a number that can be negative",
                "write mod(a, b) for the sign of b, as in Python and R, or fmod(a, b) for the sign "
                "of a, as in C");
}

static Expr to_even(const Expr& x) {
  static const PrimitiveFunction rint({
      .name = "rint",
      .value = [](double a, double) { return std::nearbyint(a) + 0.0; },
      .range =
          [](const Primitive& f, Range a, Range) {
            return Interval{f.value(a.lo, 0), f.value(a.hi, 0)};
          },
      .slopes = [](Range, Range, Range) { return Slopes{}; },
      .has_corner = [](Range a, Range) { return std::nearbyint(a.lo) != std::nearbyint(a.hi); },
      .ulps = 0,
      .vector = SALVAGE_SLEEF_FUNCTION(rint, ),
  });
  return rint(x);
}

static Expr hyperbolic_sine(const Expr& x) {
  const auto factored = [](const Expr& a, const Expr&) {
    return call(Op::sign, a) * vast_exp(abs_of(a)) * -call(Op::expm1, -2 * abs_of(a)) / 2;
  };
  static const PrimitiveFunction sinh({
      .name = "sinh",
      .value = [](double a, double) { return std::sinh(a); },
      .slopes =
          [](Range, Range, Range value) {
            const Interval size = absolute(value);
            return Slopes{clipped(root(one + squared(size)), size.lo, (size + one).hi)};
          },
      .factored = factored,
      .vector = SALVAGE_SLEEF_FUNCTION(sinh, u10),
      .suits_vector = [](double a, double) { return std::abs(a) < 709; },
  });
  Expr value = sinh(x);
  return value.is_known() && std::isinf(Ranges({}).of(value).magnitude()) ? factored(x, 0) : value;
}

std::vector<Builtin> elementary_functions() {
  return {
      {"sinh", "x", [](Operands& a) { return hyperbolic_sine(a[0]); }},
      {"asin arcsin", "x",
       from({.name = "asin",
             .value = [](double x, double) { return std::asin(x); },
             .domain = {{{-1, 1}}},
             .slopes = [](Range x, Range, Range) { return Slopes{one / root(one - squared(x))}; },
             .vector = SALVAGE_SLEEF_FUNCTION(asin, u10)})},
      {"acos arccos", "x",
       from({.name = "acos",
             .value = [](double x, double) { return std::acos(x); },
             .domain = {{{-1, 1}}},
             .slopes = [](Range x, Range, Range) { return Slopes{-one / root(one - squared(x))}; },
             .vector = SALVAGE_SLEEF_FUNCTION(acos, u10)})},
      {"atan2 arctan2", "y x",
       from({.name = "atan2",
             .value = [](double y, double x) { return std::atan2(y + 0.0, x + 0.0); },
             .range = angle_range,
             .slopes =
                 [](Range y, Range x, Range) {
                   const Interval size = squared(x) + squared(y);
                   return meets_the_cut(y, x) ? Slopes{} : Slopes{x / size, -y / size};
                 },
             .has_corner = meets_the_cut,
             .vector = SALVAGE_SLEEF_FUNCTION(atan2, u10),
             .suits_vector = [](double y, double x) { return y != 0 && std::isnormal(y / x); }})},
      {"asinh arcsinh", "x",
       from({.name = "asinh",
             .value = [](double x, double) { return std::asinh(x); },
             .slopes = [](Range x, Range, Range) { return Slopes{one / root(one + squared(x))}; },
             .vector = SALVAGE_SLEEF_FUNCTION(asinh, u10),
             .suits_vector = has_a_square})},
      {"acosh arccosh", "x",
       from({.name = "acosh",
             .value = [](double x, double) { return std::acosh(x); },
             .domain = {{{1, infinity}}},
             .slopes = [](Range x, Range, Range) { return Slopes{one / root(squared(x) - one)}; },
             .vector = SALVAGE_SLEEF_FUNCTION(acosh, u10),
             .suits_vector = has_a_square})},
      {"atanh arctanh", "x",
       from({.name = "atanh",
             .value = [](double x, double) { return std::atanh(x); },
             .domain = {{{-1, 1}}},
             .slopes = [](Range x, Range, Range) { return Slopes{one / (one - squared(x))}; },
             .vector = SALVAGE_SLEEF_FUNCTION(atanh, u10)})},
      {"cbrt", "x",
       from({.name = "cbrt",
             .value = [](double x, double) { return std::cbrt(x); },
             .slopes =
                 [](Range, Range, Range value) {
                   return Slopes{one / (Interval{3, 3} * squared(value))};
                 },
             .factored = [](const Expr& x,
                            const Expr&) { return call(Op::sign, x) * power(abs_of(x), 1.0 / 3); },
             .vector = SALVAGE_SLEEF_FUNCTION(cbrt, u10)})},
      {"hypot", "x y",
       from({.name = "hypot",
             .value = [](double x, double y) { return std::hypot(x, y); },
             .range = [](const Primitive& f, Range x,
                         Range y) { return f.over_corners(absolute(x), absolute(y)); },
             .slopes =
                 [](Range x, Range y, Range value) {
                   return Slopes{clipped(x / value, -1, 1), clipped(y / value, -1, 1)};
                 },
             .has_corner = [](Range x, Range y) { return x.holds(0) && y.holds(0); },
             .vector = SALVAGE_SLEEF_FUNCTION(hypot, u05)})},
      {"sign", "x", [](Operands& a) { return sign_of(a[0]); }},
      {"round around rint", "x digits|decimals|ndigits=0",
       [](Operands& a) {
         const Expr unit = power(10, abs_of(a[1]));
         return select(less(a[1], 0), to_even(a[0] / unit) * unit, to_even(a[0] * unit) / unit);
       }},
      {"std::round", "x", [](Operands& a) { return sign_of(a[0]) * halves_up(abs_of(a[0])); }},
      {"Math.round", "x", [](Operands& a) { return halves_up(a[0]); }},
      {"trunc", "x", [](Operands& a) { return sign_of(a[0]) * call(Op::floor, abs_of(a[0])); }},
      {"mod %% np.remainder", "a b", [](Operands& a) { return modulo(a[0], a[1]); }},
      {"fmod", "a b",
       [](Operands& a) { return call(Op::sign, a[0]) * modulo(abs_of(a[0]), abs_of(a[1])); }},
      {"%", "a b", percent},
      {"expit sigmoid inv_logit invlogit", "x", [](Operands& a) { return expit(a[0]); }},
      {"log_expit", "x", [](Operands& a) { return -call(Op::log_add_exp, 0, -a[0]); }},
      {"logit", "p", [](Operands& a) { return log_of(a[0] / (1 - a[0])); }},
      {"softplus", "x", [](Operands& a) { return call(Op::log_add_exp, 0, a[0]); }},
      {"logaddexp", "a b", [](Operands& a) { return call(Op::log_add_exp, a[0], a[1]); }},
      {"xlogy", "x y", [](Operands& a) { return select(a[0], times_log(a[0], a[1]), 0); }},
      {"square TMath::Sq", "x", [](Operands& a) { return power(a[0], 2); }},
      {"np.absolute", "x", [](Operands& a) { return abs_of(a[0]); }},
      {"np.clip", "x lower upper",
       [](Operands& a) { return call(Op::min, call(Op::max, a[0], a[1]), a[2]); }},
      {"np.sinc special.sinc", "x", [](Operands& a) { return unnormalised_sinc(pi * a[0]); }},
      {"sinc", "x",
       [](Operands& a) -> Expr {
         throw a.error("sinc has two meanings",
                       "write np.sinc(x) for sin(pi*x)/(pi*x), or np.sinc(x/pi) for sin(x)/x");
       }},
      {"TMath::Pi", "", [](Operands&) { return Expr(pi); }},
      {"TMath::TwoPi", "", [](Operands&) { return Expr(2 * pi); }},
      {"TMath::E", "", [](Operands&) { return Expr(std::numbers::e); }},
  };
}

}  // namespace salvage
