#include "core/integral/plane_quadrature.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

Integral integral_of(const std::string& text, const Box& box, Planner& counter = planner(),
                     uint64_t budget = plane_budget) {
  return integrate({}, formula(text, box.size()), box, counter, budget);
}

double value_of(const Integral& integral) { return integral.value * std::exp(integral.log_scale); }

TEST_CASE("integrals along a line have their closed forms") {
  const Axis half{0, infinity};
  const std::vector<std::tuple<std::string, Axis, double>> cases{
      {"exp(-((x - 3e19)/1e17)^2)", {}, 1e17 * std::sqrt(pi)},
      {"1 + 1e9*exp(-(1e7*(x - 0.3))^2)", {0, 1}, 1 + 100 * std::sqrt(pi)},
      {"x^-0.99", {0, 1}, 100},
      {"(1 + x)^-1.01", half, 100},
      {"x^3/(exp(x) - 1)", half, std::pow(pi, 4) / 15},
      {"log(1 + exp(-x))", half, pi * pi / 12},
      {"x*(1 - x)^-0.9", {0, 1}, 1 / 0.11},
      {"x^-2", {1, infinity, true}, pi * pi / 6},
  };
  for (const auto& [text, axis, exact] : cases) {
    const Integral found = integral_of(text, {axis});
    const std::string shown = text;
    CAPTURE(shown);
    CHECK((found.is_accurate() && near(value_of(found), exact, 1e-9)));
  }
}

TEST_CASE("a kink or a jump is seen wherever it lies") {
  Stream stream(1, 0);
  for (int k = 0; k < 200; ++k) {
    // Just beside where cells end.
    const double c = std::ceil(7 * stream.uniform()) / 8 + std::pow(10, -2 - 6 * stream.uniform());
    const double kink = (c * c + square(1 - c)) / 2;
    CHECK_NEAR(value_of(integral_of(fmt::format("abs(x - {})", c), {{0, 1}})), kink, 1e-11);
    CHECK_NEAR(value_of(integral_of(fmt::format("1 + (x < {})", c), {{0, 1}})), 1 + c, 1e-11);
  }
}

TEST_CASE("a kink beyond the outermost node counts as error") {
  for (const double c : {2e-3, 1e-4, 1 - 1e-5}) {
    const Term kinked = [&](double x) {
      return Integral{.log_scale = 0, .value = std::abs(x - c), .size = std::abs(x - c)};
    };
    const auto error_of = [](const Integral& rule) {
      return rule.error * std::exp(rule.log_scale);
    };
    const double missed = std::abs(value_of(kronrod(kinked, {0, 1})) - (c * c + square(1 - c)) / 2);
    CHECK(error_of(kronrod(kinked, {0, 1})) < missed / 1000);
    CHECK(error_of(kronrod_with_ends(kinked, {0, 1})) > missed);
  }
}

TEST_CASE("divergence is found where it is, and an overflow decides nothing") {
  CHECK(integral_of("1/x", {{1, infinity}}).diverges_at == infinity);
  CHECK(integral_of("log(x)/x", {{1, infinity}}).diverges_at == infinity);
  CHECK(integral_of("1/abs(x - 0.25)", {{0, 1}}).diverges_at.has_value());
  CHECK(integral_of("tan(x)", {{0, pi / 2}}).diverges_at.has_value());
  CHECK(integral_of("exp(exp(x))", {{0, infinity}}).diverges_at == infinity);
  CHECK(integral_of("log(x)^2*x^-0.999", {{0, 1}}).is_undecided());
  CHECK_FALSE(integral_of("exp(x - x^2/1e4)*(2 + sin(exp(exp(x))))", {{0, infinity}}).diverges_at);
}

TEST_CASE("an integral over a plane is the same in any units, and keeps to its budget") {
  for (const double unit : {1.0, 3e-19, 7e18}) {
    const std::string text = fmt::format(
        "exp(-(x1/{0} - 40)^2 - (x2*{0} - x1/{0})^2)*(abs(x1/{0} - 40.5) < 0.01)", unit);
    CHECK_NEAR(value_of(integral_of(text, {{}, {0, infinity}})),
               pi / 2 * (std::erf(0.51) - std::erf(0.49)), 1e-7);
  }
  Planner counter;
  CHECK(integral_of("sin(1e4*x1*x2)^2", {{0, 9}, {0, 9}}, counter, plane_glance).is_undecided());
  CHECK(counter.spent() < 3 * plane_glance);
}

}  // namespace
}  // namespace salvage::test
