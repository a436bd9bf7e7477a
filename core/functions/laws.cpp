#include "core/functions/laws.hpp"

#include "core/formula/log_form.hpp"
#include "core/functions/special_forms.hpp"
#include "core/stats/special.hpp"

namespace salvage::law {
namespace {

// Above this count, the rounding of 1 - p would show in count x log(1 - p).
constexpr double most_for_plain_log = 1e4;

// Above this, the rounding of log(trials!) would show.
constexpr double most_for_factorials = 1e9;

// count x log(1 - p). A plain log cancels with others, and takes an exp in p apart.
Expr times_log_rest(const Expr& count, const Expr& p) {
  const bool is_plain = p.is_known() ? Ranges({}).of(p).hi >= 1
                                     : is_extreme(p) || !count.is_known() ||
                                           Ranges({}).of(count).hi + 1 <= most_for_plain_log;
  return is_plain ? times_log(count, 1 - p) : count.is(0) ? 0 : count * call(Op::log1p, -p);
}

// A quotient of gammas gives the last bits for constants, where it has not lost the first.
Expr log_beta_of(Parameter a, Parameter b) {
  Expr sound = log_beta(a, b);
  if (!a.is_constant() || !b.is_constant()) return sound;
  const double least = std::min(a.value(), b.value());
  const double quotient = log_gamma(least) - log_gamma_ratio(std::max(a.value(), b.value()), least);
  return std::abs(quotient - sound.value()) < 1e-8 + 1e-13 * std::abs(quotient) ? quotient : sound;
}

Expr from_to(const Expr& lower, Point x, const Expr& upper) {
  return both(less_equal(lower, x), less_equal(x, upper));
}

Expr is_count(Point k) { return both(less_equal(0, k), is_whole(k)); }

// The tails of a law from its cumulative hazard.
auto from_hazard(const Expr& hazard) {
  return [=](bool above) { return above ? vast_exp(-hazard) : -call(Op::expm1, -hazard); };
}

// Of k failures before the last success.
Expr log_orders(Point k, Parameter successes) {
  return k.is(0) ? 0 : -log_of(k + successes) - log_beta(k + 1, successes);
}

Expr positive_part(Point x) { return call(Op::max, x, 0); }

}  // namespace

Expr called_density(const Law& law, const Operands& call) {
  constexpr double largest = 1e9;  // its log gamma is rounded by 4e-6
  const Expr fits = less_equal(law.cancelled, largest);
  if (!fits.is_known() || fits.is(1)) return law.density();
  throw call.error(
      fmt::format("with a count or a shape above {:g}, rounding swamps this density", largest),
      "use its normal approximation, which is then very close");
}

Law scaled(Law standard, Parameter scale) {
  standard.log_density = standard.log_density - log_of(scale);
  return standard;
}

Law normal(Point z) {
  return {.log_density = -0.5 * power(z, 2) - 0.5 * std::log(2 * pi), .tail = [=](bool above) {
            return Expr::apply_keeping_vast(Op::erfc, {(above ? z : -z) / std::numbers::sqrt2}) / 2;
          }};
}

Expr log_student(Parameter df, double dimension, const Expr& squared_distance) {
  // log1p is needed for a large df only, and would hide the power from the ratio f/g.
  const Expr spread = squared_distance / df;
  const Expr logarithm =
      df.is_constant() && df.value() <= 100 ? log_of(1 + spread) : call(Op::log1p, spread);
  const Expr log_ratio = df.is_constant() ? log_gamma_ratio(df.value() / 2, dimension / 2)
                                          : call(Op::log_rising, df / 2, dimension / 2);
  return log_ratio - dimension / 2 * log_of(df * pi) - (df + dimension) / 2 * logarithm;
}

Law student_t(Point z, Parameter df) {
  return df.is(infinity) ? normal(z) : Law{log_student(df, 1, power(z, 2))};
}

Law cauchy(Point z) {
  return {.log_density = -log_of(1 + power(z, 2)) - std::log(pi), .tail = [=](bool above) {
            const Expr t = above ? z : -z;
            return select(less(1, t), call(Op::atan, 1 / t) / pi, 0.5 - call(Op::atan, t) / pi);
          }};
}

Law laplace(Point z) {
  return {.log_density = -abs_of(z) - std::numbers::ln2, .tail = [=](bool above) {
            const Expr t = above ? z : -z;
            return select(less(0, t), vast_exp(-t) / 2, 1 - exp_of(t) / 2);
          }};
}

Law logistic(Point z) {
  return {.log_density = -abs_of(z) - 2 * call(Op::log1p, exp_of(-abs_of(z))),
          .tail = [=](bool above) { return expit(above ? -z : z); }};
}

Law gumbel(Point z) {
  return {.log_density = -z - exp_of(-z),
          .tail = [=](bool above) { return from_hazard(exp_of(-z))(!above); }};
}

// kappa (cos z - 1), without its cancellation.
Law von_mises(Point z, Parameter kappa) {
  return {-2 * kappa * power(call(Op::sin, z / 2), 2) - std::log(2 * pi) - log_scaled_i0(kappa)};
}

Law uniform(Point x, Parameter lower, Parameter upper) {
  return {-log_of(upper - lower), from_to(lower, x, upper), [=](bool above) {
            return call(Op::min, positive_part(above ? upper - x : x - lower) / (upper - lower), 1);
          }};
}

Law beta(Point x, Parameter a, Parameter b) {
  return {times_log(a - 1, x) + times_log_rest(b - 1, x) - log_beta_of(a, b),
          from_to(0, x, 1),
          {},
          call(Op::min, a, b)};
}

Law triangular(Point x, Parameter lower, Parameter mode, Parameter upper) {
  const Expr rising = (x - lower) / (mode - lower);
  const Expr falling = (upper - x) / (upper - mode);
  const Expr height = select(equal(mode, lower), falling,
                             select(equal(mode, upper), rising, call(Op::min, rising, falling)));
  return {log_of(height) + log_of(2 / (upper - lower)), from_to(lower, x, upper)};
}

Law gamma(Point x, Parameter shape, Parameter rate) {
  return {times_log(shape - 1, x) - rate * x + (shape * log_of(rate) - call(Op::lgamma, shape)),
          less_equal(0, x),
          {},
          shape};
}

Law inverse_gamma(Point x, Parameter shape, Parameter scale) {
  return {shape * log_of(scale) - call(Op::lgamma, shape) - (shape + 1) * log_of(x) - scale / x,
          less(0, x),
          {},
          shape};
}

// (x - mean)^2 / x is a square of which each part is monotone, so its enclosure is exact.
Law inverse_gaussian(Point x, Parameter mean, Parameter shape) {
  const Expr root = sqrt_of(x / mean);
  return {0.5 * log_of(shape / (2 * pi)) - 1.5 * log_of(x) -
              shape / (2 * mean) * power(root - 1 / root, 2),
          less(0, x)};
}

// With t = df1 x / df2, it is t^(df1/2) (1 + t)^-(df1 + df2)/2 / x. The larger df goes with a log1p
// of a small number.
Law f(Point x, Parameter df1, Parameter df2) {
  const Expr ratio = df1 / df2;
  const Expr log_sum = (df1 + df2) / 2;
  const Expr plain =
      times_log(df1 / 2 - 1, x) + df1 / 2 * log_of(ratio) - log_sum * call(Op::log1p, ratio * x);
  const Expr mirrored = -(df2 / 2 + 1) * log_of(x) - df2 / 2 * log_of(ratio) -
                        log_sum * call(Op::log1p, 1 / ratio / x);
  const bool mirrors = ratio.is_constant() && df1.is_constant() && ratio.value() > 1 &&
                       df1.value() > most_for_plain_log;
  return {(mirrors ? mirrored : plain) - log_beta(df1 / 2, df2 / 2),
          mirrors ? less(0, x) : less_equal(0, x),
          {},
          call(Op::min, df1, df2)};
}

Law exponential(Point x, Parameter rate) {
  return {log_of(rate) - rate * x, less_equal(0, x),
          [=](bool above) { return from_hazard(rate * positive_part(x))(above); }};
}

Law weibull(Point x, Parameter shape, Parameter scale) {
  const Expr z = x / scale;
  return {log_of(shape / scale) + times_log(shape - 1, z) - power(z, shape), less_equal(0, x),
          [=](bool above) { return from_hazard(power(positive_part(x) / scale, shape))(above); }};
}

Law rayleigh(Point z) {
  return {log_of(z) - 0.5 * power(z, 2), less_equal(0, z),
          [=](bool above) { return from_hazard(0.5 * power(positive_part(z), 2))(above); }};
}

Law lognormal(Point x, Parameter meanlog, Parameter sdlog) {
  const Expr z = (log_of(x) - meanlog) / sdlog;
  return {
      -0.5 * power(z, 2) - log_of(x) - log_of(sdlog * std::sqrt(2 * pi)), less(0, x),
      [=](bool above) { return normal((log_of(positive_part(x)) - meanlog) / sdlog).tail(above); }};
}

Law pareto(Point x, Parameter shape, Parameter scale) {
  return {
      log_of(shape / scale) - (shape + 1) * log_of(x / scale), less_equal(scale, x),
      [=](bool above) { return from_hazard(shape * log_of(call(Op::max, x / scale, 1)))(above); }};
}

Law poisson(Point k, Parameter mean) {
  return {times_log(k, mean) - mean - log_factorial(k), is_count(k), {}, k.is_known() ? k : mean};
}

Law binomial(Point k, Parameter trials, Parameter p) {
  const Expr log_ways =
      trials.is_constant() && trials.value() <= most_for_factorials && !k.is_known()
          ? log_factorial(trials) - log_factorial(k) - log_factorial(trials - k)
          : log_choose(trials, k);
  return {log_ways + times_log(k, p) + times_log_rest(trials - k, p),
          both(is_count(k), less_equal(k, trials)),
          {},
          k.is_known() ? call(Op::min, k, trials - k) : trials * p * (1 - p)};
}

Law geometric(Point k, Parameter p) { return {log_of(p) + times_log_rest(k, p), is_count(k)}; }

Law negative_binomial(Point k, Parameter successes, Parameter p) {
  return {log_orders(k, successes) + times_log(successes, p) + times_log_rest(k, p),
          is_count(k),
          {},
          call(Op::min, k, successes)};
}

// With the odds in place of p, it stays finite as it nears Poisson's law.
Law negative_binomial_by_mean(Point k, Parameter successes, Parameter mean) {
  const Expr log_failure = -call(Op::log1p, successes / mean);
  return {log_orders(k, successes) - successes * call(Op::log1p, mean / successes) +
              (k.is(0)      ? 0
               : mean.is(0) ? select(k, -infinity, 0)
                            : k * log_failure),
          is_count(k)};
}

Law hypergeometric(Point k, Parameter good, Parameter bad, Parameter draws) {
  return {log_choose(good, k) + log_choose(bad, draws - k) - log_choose(good + bad, draws),
          both(both(is_count(k), less_equal(k, good)), from_to(0, draws - k, bad)),
          {},
          draws};
}

Law discrete_uniform(Point k, Parameter lower, Parameter upper) {
  return {-log_of(upper - lower + 1), both(is_whole(k), from_to(lower, k, upper))};
}

Law zipf(Point k, Parameter exponent) {
  return {-exponent * log_of(k) - log_zeta(exponent), both(is_whole(k), less_equal(1, k))};
}

}  // namespace salvage::law
