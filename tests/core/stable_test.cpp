#include "core/formula/stable.hpp"

#include "core/formula/program.hpp"
#include "core/formula/tape.hpp"
#include "core/simd/scratch.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

double in_kernel(const Expr& expr, double x) {
  const Scratch columns(2);
  std::fill_n(columns[0], lane_count, x);
  Program({expr}).run(columns.data(), columns.data() + 1, 1);
  return columns[1][0];
}

struct StableCase {
  std::string text;
  double x, exact;
};

// The exact values are the first terms of series, at points where the rest is under 1e-13.
const std::vector<StableCase> values{
    {"log(1 + exp(x))", 1e4, 1e4},
    {"log(1 + exp(x))", -50, std::exp(-50)},
    {"exp(x)/(1 + exp(x))", 800, 1},
    {"1 - exp(x)/(1 + exp(x))", 60, std::exp(-60)},
    {"1 - 1/(1 + exp(-x))", 60, std::exp(-60)},
    {"(exp(x) - 1)/x", 1e-14, 1},
    {"1 - cos(x)", 1e-9, 5e-19},
    {"1 - tanh(x)^2", 30, 4 * std::exp(-60)},
    {"1 + erf(x)", -9, std::erfc(9)},
    {"log(cosh(x))", -2000, 2000 - std::numbers::ln2},
    {"log(exp(x) + sin(x) + 1)", 900, 900},
    {"log(factorial(x))", 500, std::lgamma(501)},
    {"log(1 - erf(x))", 1e4, -1e8 - std::log(1e4 * std::sqrt(pi))},
    {"log(log(1 + exp(x)))", -900, -900},
    {"log(x + sqrt(1 + x^2))", -1e9, -std::log(2e9)},
    {"1 - (1 - x)^3", 1e-15, 3e-15},
    {"gamma(x + 0.5)/gamma(x)", 1e16, 1e8},
    {"x*exp(x)/(exp(x) + exp(-x))", 750, 750},
    {"sqrt(1 + exp(x))", 1000, std::exp(500)},
};

TEST_CASE("a formula has its value where as typed it overflows or cancels") {
  for (const StableCase& one : values) {
    CAPTURE(one.text);
    const Expr typed = formula(one.text);
    Ranges ranges({{one.text.ends_with("/gamma(x)") ? 0 : -infinity,
                    one.text.starts_with("1 - (1") ? 1 : infinity}});
    const Expr stable = stable_value(typed, ranges);
    CHECK_FALSE(std::abs(in_kernel(typed, one.x) / one.exact - 1) < 1e-6);
    CHECK_NEAR(in_kernel(stable, one.x), one.exact, 1e-12);
    const Interval range = Tape(stable).range(std::array{one.x});
    CHECK((near(range.lo, one.exact, 1e-11) && near(range.hi, one.exact, 1e-11)));
  }
}

TEST_CASE("elsewhere the stable forms equal the formula, and a safeguarded one keeps its bits") {
  Stream stream(1, 0);
  Ranges anywhere({});
  for (const StableCase& one : values) {
    CAPTURE(one.text);
    const Expr typed = formula(one.text);
    const LogForm form = stable_take_log(typed, anywhere);
    for (int k = 0; k < 20; ++k) {
      const double x = 3 * stream.uniform() - 1;
      const double value = in_kernel(typed, x);
      CHECK_NEAR(in_kernel(stable_value(typed, anywhere), x), value, 1e-10);
      CHECK_NEAR(in_kernel(form.sign * exp_of(form.expr()), x), value, 1e-10);
      CHECK(in_kernel(safeguarded(typed), x) == value);
    }
  }
}

TEST_CASE("a ratio of gammas, its range and its slope agree with sums of logarithms") {
  const Expr rising = call(Op::log_rising, Expr::variable(0), 7);
  for (const double a : {1e-9, 0.4, 31.9, 32.0, 5e3, 2e7, 1e40}) {
    double exact = 0;
    double slope = 0;
    for (int k = 0; k < 7; ++k) {
      exact += std::log(a + k);
      slope += 1 / (a + k);
    }
    CHECK_NEAR(in_kernel(rising, a), exact, 1e-14);
    const Tape::Survey survey = Tape(rising).survey({{a, a * 1.001}});
    CHECK((survey.range.holds(exact) && survey.slopes[0].hi >= slope * (1 - 1e-15) &&
           survey.slopes[0].hi < 1.001 * slope));
  }
}

TEST_CASE("the bound on rounding holds, and is not far above what happens") {
  Stream stream(1, 0);
  const Expr typed = formula("1e9*log(x) - 1e9*x + 1e9");
  Tape tape(typed);
  double worst_share = 0;
  for (int k = 0; k < 300; ++k) {
    const double x = 1 + 1e-5 * stream.uniform();
    const double d = x - 1;
    tape.range(std::array{x});
    const double exact = 1e9 * d * d * (d / 3 - 0.5);
    worst_share = std::max(worst_share, std::abs(in_kernel(typed, x) - exact) / tape.rounding());
  }
  CHECK((worst_share > 0.1 && worst_share <= 1));
}

}  // namespace
}  // namespace salvage::test
