#include "core/search/cells.hpp"
#include "core/search/peak_search.hpp"
#include "core/search/simplex.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

constexpr double work = 1e5;

TEST_CASE("a proof finds the top of a needle on any scale, and lies just above it") {
  for (const double place : {3.3e-18, -0.7, 4.1e17}) {
    const Expr z = (Expr::variable(0) - place) / (1e-5 * place);
    PeakSearch search(call(Op::log_add_exp, 2 - z * z, 0), planner());
    const double upper = search.prove({{}}, 1e-10, work);
    CHECK((upper >= std::log1p(std::exp(2)) && upper < std::log1p(std::exp(2)) + 1e-9));
    CHECK_NEAR(search.best_at[0], place, 1e-9);
  }
}

TEST_CASE("a proof that runs out of work is still an upper bound, and keeps to its budget") {
  Planner counter;
  PeakSearch search(formula("sin(7*x1*x2) + cos(5*x2*x3) + sin(3*x1 + x3)", 3), counter);
  CHECK(search.prove(Box(3, {-50, 50}), 1e-12, 1e4) >= search.best.lo);
  CHECK((search.best.lo > 2 && counter.spent() < 100'000));
}

TEST_CASE("a pole is told from a cusp, a jump and a narrow peak") {
  const auto has_pole = [](const std::string& text, const Axis& axis) {
    PeakSearch search(formula(text), planner());
    search.prove({axis}, 1e-10, work);
    return search.pole || search.peaks_at_a_pole({axis});
  };
  CHECK(has_pole("-0.001*log(abs(x - 0.3))", {0, 1}));
  CHECK(has_pole("-log(cos(x))", {0, pi / 2}));
  CHECK(has_pole("-log(abs(x^2 - 2))", {0, 2}));
  CHECK_FALSE(has_pole("-abs(x - 0.3)^0.01", {0, 1}));
  CHECK_FALSE(has_pole("x + 5*(x < 0.3)", {0, 1}));
  CHECK_FALSE(has_pole("-log(1e-18 + (x - 0.3)^2)", {0, 1}));
}

TEST_CASE("growth along a ray is told from a limit, which is then the best value") {
  const Box line{{1, infinity}};
  const auto grows = [&](const std::string& text) {
    return PeakSearch(formula(text), planner()).grows_along(line, {1}, {1});
  };
  CHECK(grows("1e-6*log(x)"));
  CHECK(grows("log(log(1 + x))"));
  CHECK(grows("0.001*log(x) + 3*sin(0.7*x)"));
  CHECK_FALSE(grows("3*sin(0.7*x)"));
  CHECK_FALSE(grows("5*log(x) - x/1e20"));
  PeakSearch search(formula("2 - 1/sqrt(x)"), planner());
  CHECK_FALSE(search.grows_along(line, {1}, {1}));
  CHECK_NEAR(search.best.hi, 2, 1e-12);
  CHECK(search.best_at[0] == infinity);
}

TEST_CASE("a climb in logarithms follows a ridge into an edge") {
  PeakSearch search(formula("-(log(x1) + x2)^2 - (x2 - 60)^2/100", 2), planner());
  search.offer({0.5, 1});
  search.climb_in_logs({{0, infinity}, {0, infinity}}, 0, work);
  CHECK_NEAR(search.best_at[0], std::exp(-60), 1e-2);
}

TEST_CASE("the simplex finds the foot of Rosenbrock's valley") {
  const Minimum lowest = local_minimum(
      [](const std::vector<double>& x) {
        return square(1 - x[0]) + 100 * square(x[1] - x[0] * x[0]);
      },
      {-1.2, 1}, {0.1, 0.1}, 5000);
  CHECK((near(lowest.at[0], 1, 1e-4) && near(lowest.at[1], 1, 1e-4)));
}

TEST_CASE("halving reaches any double in a bounded number of cuts, and loses no point") {
  for (const double x : {-3e70, -1.0, 2e-70, 0.1, 7e19}) {
    Axis cell = within_limits(Axis{});
    size_t cuts = 0;
    for (; !is_atom(cell); ++cuts) {
      const auto [left, right] = halves(cell);
      REQUIRE((left.lower == cell.lower && left.upper == right.lower && right.upper == cell.upper));
      cell = x <= left.upper ? left : right;
    }
    CHECK((cell.range().holds(x) && cuts < 80));
  }
}

}  // namespace
}  // namespace salvage::test
