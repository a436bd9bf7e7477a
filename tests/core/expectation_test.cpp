#include "core/integral/expectation.hpp"

#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

Truth truth(const std::string& target, const std::string& h) {
  const Distribution f = distribution(target);
  return expectation(f, formula(h, f.dimension()), planner());
}

TEST_CASE("quadrature gives closed forms, across jumps, kinks, poles and heavy tails") {
  CHECK(truth("student_t(3)", "x").value == 0);
  CHECK_NEAR(truth("student_t(3)", "x^2").value, 3, 1e-12);
  CHECK_NEAR(truth("student_t(3)", "x >= 1.96").value, 0.0724261042824, 1e-12);
  CHECK_NEAR(truth("student_t(2.05)", "x^2").value, 41, 1e-10);
  CHECK_NEAR(truth("normal(0, 1)", "abs(x - 1)").value, 1.1666309411753726, 1e-12);
  CHECK_NEAR(truth("normal(0, 1)", "exp(3*x)").value, std::exp(4.5), 1e-12);
  CHECK_NEAR(truth("normal(0, 1)", "cos(5*x)").value, std::exp(-12.5), 1e-12, 2 / pi);  // of E|h|
  CHECK_NEAR(truth("normal(0, 1)", "x > 8").value / 6.22096057427178e-16, 1, 1e-11);
  CHECK_NEAR(truth("normal(0, 1)", "1 < x and x < 1.000001").value / 2.419706035e-7, 1, 1e-8);
  CHECK_NEAR(truth("normal(1e6, 0.001)", "x").value - 1e6, 0, 1e-9);
  CHECK_NEAR(truth("beta(0.5, 0.5)", "x").value, 0.5, 1e-9);
  CHECK_NEAR(truth("gamma(0.5, rate=1)", "log(x)").value, -std::numbers::egamma - std::log(4),
             1e-12);
  CHECK_NEAR(truth("gamma(0.05, rate=1)", "exp(-x)").value, std::pow(2, -0.05), 1e-12);
  CHECK_NEAR(truth("exponential(rate=1)", "floor(x)").value, 1 / (std::numbers::e - 1), 1e-12);
  CHECK_NEAR(truth("lognormal(0, 3)", "x").value, std::exp(4.5), 1e-12);
  CHECK_NEAR(truth("student_t(5)", "sqrt(abs(x/(1-x)))").value, 1.150283064, 1e-9);
}

TEST_CASE("a value that quadrature cannot vouch for is left unknown") {
  // A fifth of the mass is nearer to 0 than any cell, and the integrand is no power law there.
  CHECK(std::isnan(truth("gamma(0.01, rate=1)", "log(x)").value));
}

TEST_CASE("infinite moments are found in tails and at poles") {
  CHECK(truth("normal(0, 1)", "x^4").infinite_moment == 0);
  CHECK(truth("cauchy(0, 1)", "x > 1").infinite_moment == 0);
  CHECK(truth("student_t(3)", "x").infinite_moment == 4);
  CHECK(truth("student_t(4)", "x").infinite_moment == 4);
  CHECK(truth("student_t(4.1)", "x").infinite_moment == 0);
  CHECK(truth("student_t(3)", "x^2").infinite_moment == 2);
  CHECK(truth("student_t(5)", "sqrt(abs(x/(1-x)))").infinite_moment == 2);
  CHECK(truth("exponential(rate=1)", "exp(0.6*x)").infinite_moment == 2);
  CHECK(truth("gamma(1.5, rate=1)", "1/x").infinite_moment == 2);
  CHECK(truth("gamma(2, rate=1)", "1/x").infinite_moment == 2);  // f h has no pole
  CHECK(truth("gamma(3, rate=1)", "1/x").infinite_moment == 4);
  CHECK(truth("normal(0, 1)", "1/x").infinite_moment == 1);
  CHECK(truth("cauchy(0, 1)", "x").infinite_moment == 1);
  CHECK(std::isnan(truth("cauchy(0, 1)", "x").value));
}

}  // namespace
}  // namespace salvage::test
