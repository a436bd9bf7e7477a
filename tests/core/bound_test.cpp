#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

Bound bound(const std::string& target, const std::string& proposal) {
  return find_bound(distribution(target), distribution(proposal), planner());
}

void check_bound(const std::string& target, const std::string& proposal, double exact,
                 double excess = 1e-8) {
  INFO(target, " from ", proposal);
  const Bound found = bound(target, proposal);
  REQUIRE(found.status == Bound::Status::finite);
  CHECK(found.log_bound() >= std::log(exact) - 1e-13);
  CHECK(found.log_bound() <= std::log(exact) + excess);
}

void check_none(const std::string& target, const std::string& proposal, const std::string& reason) {
  INFO(target, " from ", proposal);
  const Bound found = bound(target, proposal);
  CHECK(found.status != Bound::Status::finite);
  CHECK(mentions(found.message, {reason}));
}

TEST_CASE("bounds match their closed forms") {
  check_bound("student_t(3)", "cauchy(0, 1)", 3 * std::sqrt(3) / 4);
  check_bound("normal(0, 1)", "cauchy(0, 1)", std::sqrt(2 * pi / std::numbers::e));
  check_bound("normal(1e6, 1e-3)", "cauchy(1e6, 1e-3)", std::sqrt(2 * pi / std::numbers::e));
  check_bound("normal(0, 1)", "laplace(0, 1)", std::sqrt(2 * std::numbers::e / pi));
  check_bound("gamma(3, rate=2)", "exponential(rate=2/3)", 27 * std::exp(-2) / 2);
  check_bound("beta(2, 3)", "beta(2, 1)", 6);
  check_bound("beta(0.5, 3)", "beta(0.5, 1)", 15.0 / 8);
  check_bound("normal(0, 1)", "normal(0, 1)", 1);
  check_bound("logistic(0, 1)", "laplace(0, 1)", 2, 1e-5);
}

TEST_CASE("a pair without a bound is told apart, with the reason") {
  check_none("beta(0.5, 2)", "uniform(0, 1)", "pole at x = 0");
  check_none("beta(2, 0.99)", "uniform(0, 1)", "pole at x = 1");
  check_none("gamma(0.5, rate=1)", "exponential(rate=0.5)", "pole at x = 0");
  check_none("cauchy(0, 1)", "normal(0, 100)", "tail is too light");
  check_none("normal(0.01, 1)", "normal(0, 1)", "towards x = inf");
  check_none("student_t(2.99)", "student_t(3)", "tail is too light");
  check_none("gamma(2.001, rate=1)", "gamma(2, rate=1)", "tail is too light");
  check_none("normal(0, 1)", "exponential(rate=1)", "0.5 of the target's mass");
}

}  // namespace
}  // namespace salvage::test
