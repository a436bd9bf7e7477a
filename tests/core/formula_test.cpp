#include <bit>

#include "core/formula/program.hpp"
#include "core/formula/tape.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

const std::vector<std::string> formulas{"x",
                                        "2.5",
                                        "-x",
                                        "x/3 + 1",
                                        "x/4 - 2",
                                        "x*x - x",
                                        "(x + 1)^2 + x^2",
                                        "(x - 3)^2",
                                        "x^7",
                                        "x^-3",
                                        "x^0.5",
                                        "x^2.3",
                                        "2^x",
                                        "abs(x)^x",
                                        "abs(x)",
                                        "sqrt(x)",
                                        "exp(x)",
                                        "log(x)",
                                        "log1p(x)",
                                        "expm1(x)",
                                        "sin(x)",
                                        "cos(3*x)",
                                        "tan(x)",
                                        "atan(x)",
                                        "tanh(x)",
                                        "floor(x)",
                                        "min(x, 1)",
                                        "max(sqrt(x), 1)",
                                        "min(2, log(x))",
                                        "gamma(x)",
                                        "lgamma(x)",
                                        "erf(x)",
                                        "erfc(x)",
                                        "x < 1",
                                        "x >= 1",
                                        "x == 1",
                                        "x != 1",
                                        "log(x) > 0",
                                        "x > 0 and x < 2",
                                        "x < -1 or x > 1",
                                        "not x",
                                        "if(x > 0, log(x), x^2)",
                                        "1/x",
                                        "x*exp(-x^2)/(1 + abs(x))"};

TEST_CASE("operators bind as in mathematics") {
  CHECK(value_of("-x^2", 3) == -9);
  CHECK(value_of("2^3^2") == 512);
  CHECK(value_of("2**-1") == 0.5);
  CHECK(value_of("1 - 2 - 3") == -4);
  CHECK(value_of("12/3/2") == 2);
  CHECK(value_of("1 + 2*3 > 6 and not 2 < 1") == 1);
  CHECK(value_of("x == 0 or x > 1 and x > 2") == 1);
  CHECK(value_of("if(x > 0, pi, e)", -1) == std::numbers::e);
  CHECK(value_of("ln(e) + pow(2, 3) + max(1, 5, 2) + 1_000") == 1014);
}

TEST_CASE("a bad formula is refused with its cause and a remedy") {
  CHECK_ERROR(formula("exp(x"), "ends too early", "missing )");
  CHECK_ERROR(formula("sqr(x)"), "unknown function", "did you mean \"sqrt\"");
  CHECK_ERROR(formula("log(x, 2)"), "takes 1 argument", "log(x)/log(b)");
  CHECK_ERROR(formula("x = 1"), "==");
  CHECK_ERROR(formula("x + y"), "unknown name \"y\"");
  CHECK_ERROR(formula("1e999"), "beyond the range");
  CHECK_ERROR(formula(" "), "empty");
}

std::vector<double> sample_inputs() {
  std::vector<double> inputs{0,     -0.0, 1,    -1,       2,         0.5,    1e-300,
                             1e-20, 150,  -745, infinity, -infinity, unknown};
  Stream stream(1, 0);
  while (inputs.size() < 600) inputs.push_back(12 * stream.uniform() - 6);
  return inputs;
}

TEST_CASE("the batch evaluator agrees with the C library, and has the same bits on every path") {
  const std::vector<double> inputs = sample_inputs();
  const double* const column = inputs.data();
  std::vector<Expr> all;
  for (const std::string& text : formulas) all.push_back(formula(text));
  const Columns together(all.size(), inputs.size());
  Program(all).run(&column, together.data(), inputs.size());
  on_each_path([&] {
    const Columns alone(1, inputs.size());
    for (size_t k = 0; k < all.size(); ++k) {
      Program({all[k]}).run(&column, alone.data(), inputs.size());
      Tape tape(all[k]);
      for (size_t j = 0; j < inputs.size(); ++j) {
        INFO(formulas[k], " at ", inputs[j]);
        const double value = alone[0][j];
        REQUIRE((std::isnan(value)
                     ? std::isnan(together[k][j])
                     : std::bit_cast<uint64_t>(value) == std::bit_cast<uint64_t>(together[k][j])));
        if (!std::isfinite(inputs[j])) continue;
        const double expected = tape.value({&inputs[j], 1});
        REQUIRE(std::isnan(value) == std::isnan(expected));
        if (!std::isnan(value)) CHECK_NEAR(value, expected, 4e-15);
      }
    }
  });
}

TEST_CASE("interval enclosures hold every value in their box") {
  Stream stream(2, 0);
  for (const std::string& text : formulas) {
    Tape tape(formula(text));
    for (int trial = 0; trial < 300; ++trial) {
      const double lower =
          trial % 10 == 0 ? std::round(4 * stream.uniform() - 2) : 12 * stream.uniform() - 6;
      const Axis axis{lower, lower + std::exp(3 - 12 * stream.uniform())};
      const Interval range = tape.survey({axis}).range;
      for (int k = 0; k <= 10; ++k) {
        const double x = std::min(axis.lower + (axis.upper - axis.lower) * k / 10, axis.upper);
        const double value = tape.value({&x, 1});
        INFO(text, " at ", x, " in ", axis.lower, " to ", axis.upper);
        // Enclosures hold the exact value, from which the computed one is a few ulps away.
        const double rounding = 4e-16 * (1 + std::abs(value));
        REQUIRE((std::isnan(value) ? range.partial
                                   : range.holds(value) || (range.lo <= value + rounding &&
                                                            value - rounding <= range.hi)));
      }
    }
  }
}

TEST_CASE("interval arithmetic rounds outwards, but not when it is exact") {
  const Interval third = Interval::point(1) / Interval::point(3);
  CHECK(static_cast<long double>(third.lo) < 1.0L / 3);
  CHECK(static_cast<long double>(third.hi) > 1.0L / 3);
  CHECK((Interval::point(1) + Interval::point(1e-30)).hi > 1);
  CHECK((Interval::point(1) - Interval{0, 1} * Interval{0, 1}).lo == 0);
}

TEST_CASE("logs are taken through products, powers, exp and gamma") {
  const auto log_at = [](const std::string& text, double x) {
    Ranges ranges({Axis{0, infinity}});
    return Tape(take_log(formula(text), ranges).expr()).value({&x, 1});
  };
  CHECK_NEAR(log_at("exp(-x^2/2)", 100), -5000, 1e-15);
  CHECK_NEAR(log_at("x^2000 * (1 - x)^3000", 0.5), 5000 * std::log(0.5), 1e-15);
  CHECK_NEAR(log_at("500^x * exp(-500) / gamma(x + 1)", 500), -4.02640924911, 1e-10);
  CHECK_NEAR(log_at("exp(-x) + exp(-2*x)", 1000), -1000, 1e-15);
  CHECK_NEAR(log_at("exp(-x) - exp(-2*x)", 1000), -1000, 1e-15);
  CHECK_NEAR(log_at("x^3/(exp(x) - 1)", 1000), 3 * std::log(1000) - 1000, 1e-15);
  CHECK_NEAR(log_at("if(x > 5, exp(-x), 1)", 1000), -1000, 1e-15);
  CHECK(log_at("(x < 1) * exp(x)", 1000) == -infinity);
}

TEST_CASE("a log form has the value and the sign of its formula") {
  std::vector<std::string> texts = formulas;
  texts.insert(texts.end(),
               {"(x - 1)*(x - 2)", "-3*x/(x - 1)", "exp(x) - 2", "2 - exp(x)", "x*exp(x) + 1",
                "(x > 0)*x^1.5", "if(x < 0, -exp(x), 0)", "(2*x - 4)^3", "exp(2*log(x) - x)"});
  for (const std::string& text : texts) {
    Ranges ranges({Axis{}});
    const LogForm form = take_log(formula(text), ranges);
    Tape rebuilt(select(form.guard, form.sign * exp_of(form.sum.expr()), 0));
    for (const double x : {-2.3, -0.4, 0.3, 1.7, 4.2}) {
      INFO(text, " at ", x);
      // A condition that is false makes the product 0, whatever the other factor is.
      const double expected = text == "(x > 0)*x^1.5" && x < 0 ? 0 : value_of(text, x);
      const double value = rebuilt.value({&x, 1});
      REQUIRE(std::isnan(value) == std::isnan(expected));
      if (!std::isnan(value)) CHECK_NEAR(value, expected, 1e-13);
    }
  }
}

}  // namespace
}  // namespace salvage::test
