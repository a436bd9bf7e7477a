#include <boost/math/distributions/beta.hpp>
#include <boost/math/distributions/cauchy.hpp>
#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/exponential.hpp>
#include <boost/math/distributions/extreme_value.hpp>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/inverse_gamma.hpp>
#include <boost/math/distributions/laplace.hpp>
#include <boost/math/distributions/logistic.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/pareto.hpp>
#include <boost/math/distributions/rayleigh.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/distributions/triangular.hpp>
#include <boost/math/distributions/uniform.hpp>
#include <boost/math/distributions/weibull.hpp>
#include <numeric>

#include "core/formula/program.hpp"
#include "core/formula/tape.hpp"
#include "core/sampler/pilot.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

namespace math = boost::math;

struct Case {
  template <class Oracle>
  Case(std::string name, Oracle oracle, double loc = 0, double scale = 1)
      : text(std::move(name)),
        density([=](double x) { return pdf(oracle, (x - loc) / scale) / scale; }),
        probability([=](double x) { return cdf(oracle, (x - loc) / scale); }),
        quantile([=](double p) { return loc + scale * math::quantile(oracle, p); }) {}
  std::string text;
  std::function<double(double)> density, probability, quantile;
};

const std::vector<Case>& cases() {
  using Gamma = math::gamma_distribution<>;
  using Beta = math::beta_distribution<>;
  static const std::vector<Case> all{
      {"normal(1, 2)", math::normal(1, 2)},
      {"student_t(3)", math::students_t(3)},
      {"student_t(0.7, 1, 2)", math::students_t(0.7), 1, 2},
      {"student_t(df=1e7)", math::students_t(1e7)},
      {"cauchy(-1, 0.5)", math::cauchy(-1, 0.5)},
      {"laplace(2, 3)", math::laplace(2, 3)},
      {"logistic(2, 3)", math::logistic(2, 3)},
      {"uniform(-2, 5)", math::uniform(-2, 5)},
      {"beta(2.5, 4)", Beta(2.5, 4)},
      {"beta(0.3, 0.8)", Beta(0.3, 0.8)},
      {"beta(0.5, 1)", Beta(0.5, 1)},
      {"beta(1, 30)", Beta(1, 30)},
      {"gamma(0.1, rate=2)", Gamma(0.1, 0.5)},
      {"gamma(1.01, scale=3)", Gamma(1.01, 3)},
      {"gamma(4, rate=7)", Gamma(4, 1.0 / 7)},
      {"gamma(20.62, rate=41.24)", Gamma(20.62, 1 / 41.24)},
      {"exponential(rate=3)", math::exponential(3)},
      {"exponential(scale=2, loc=-5)", math::exponential(0.5), -5},
      {"weibull(2.1, 2.2)", math::weibull(2.1, 2.2)},
      {"weibull(0.5)", math::weibull(0.5)},
      {"lognormal(0.5, 1.5)", math::lognormal(0.5, 1.5)},
      {"pareto(2.5, 3)", math::pareto(3, 2.5)},
      {"chi_squared(5)", math::chi_squared(5)},
      {"gumbel(1, 2)", math::extreme_value(1, 2)},
      {"rayleigh(3)", math::rayleigh(3)},
      {"triangular(0, 1, 5)", math::triangular(0, 1, 5)},
      {"triangular(-2, -2, 1)", math::triangular(-2, -2, 1)},
      {"inverse_gamma(0.4, scale=2)", math::inverse_gamma(0.4, 2)},
      {"inverse_gamma(7.5)", math::inverse_gamma(7.5)},
      {"f(3, 7)", math::fisher_f(3, 7)},
      {"f(0.5, 1.5)", math::fisher_f(0.5, 1.5)},
      {"tabulated([0, 1, 5], [0, 3, 0])", math::triangular(0, 1, 5)},
      {"histogram([-2, 1], [1, 5], [6, 8])", math::uniform(-2, 5)},
  };
  return all;
}

double log_density(const std::string& text, double x) {
  return Tape(distribution(text).density.expr()).value({&x, 1});
}

TEST_CASE("each sampler follows its cdf, in the tails too") {
  std::vector<double> edges{1e-4, 1e-3, 0.005};
  for (int k = 1; k < 50; ++k) edges.push_back(k / 50.0);
  edges.insert(edges.end(), {0.995, 0.999, 0.9999, 1});
  std::vector<double> probabilities;
  std::adjacent_difference(edges.begin(), edges.end(), std::back_inserter(probabilities));
  edges.pop_back();
  for (const Case& family : cases()) {
    INFO(family.text);
    std::vector<double> cuts;
    for (const double p : edges) cuts.push_back(family.quantile(p));
    const SamplerPtr sampler = distribution(family.text).sampler(planner());
    std::vector<double> counts(probabilities.size());
    for (const auto& point : pilot_points(*sampler, 200'000)) {
      REQUIRE(sampler->reach[0].range().holds(point[0]));
      ++counts[static_cast<size_t>(std::lower_bound(cuts.begin(), cuts.end(), point[0]) -
                                   cuts.begin())];
    }
    CHECK(chi_square_excess(counts, probabilities) < 4.5);
  }
}

TEST_CASE("each sampler gives the same bits on every path") {
  for (const Case& family : cases()) {
    INFO(family.text);
    const SamplerPtr sampler = distribution(family.text).sampler(planner());
    const auto expected = pilot_points(*sampler, 1001);
    on_each_path([&] { CHECK((pilot_points(*sampler, 1001) == expected)); });
  }
}

TEST_CASE("each log density matches Boost.Math, far into both tails") {
  for (const Case& family : cases()) {
    for (const double p : {1e-14, 1e-9, 1e-3, 0.2, 0.5, 0.77, 0.999, 1 - 1e-9}) {
      const double x = family.quantile(p);
      INFO(family.text, " at ", x);
      CHECK_NEAR(log_density(family.text, x), std::log(family.density(x)), 1e-12);
    }
  }
}

TEST_CASE("log densities are right at and beyond the edges, and where the density underflows") {
  CHECK(log_density("gamma(0.5, rate=1)", 0) == infinity);
  CHECK_NEAR(log_density("gamma(1, rate=3)", 0), std::log(3), 1e-15);
  CHECK(log_density("gamma(2, rate=1)", 0) == -infinity);
  CHECK_NEAR(log_density("beta(2, 1)", 1), std::log(2), 1e-15);
  CHECK(log_density("beta(2, 0.5)", 1) == infinity);
  CHECK_NEAR(log_density("weibull(1, 2)", 0), std::log(0.5), 1e-15);
  CHECK_NEAR(log_density("pareto(2, 4)", 4), std::log(0.5), 1e-15);
  CHECK_NEAR(log_density("uniform(1, 3)", 3), std::log(0.5), 1e-15);
  CHECK(log_density("lognormal(0, 1)", 0) == -infinity);
  for (const char* text :
       {"gamma(2, rate=1)", "beta(2, 2)", "lognormal()", "weibull(2)", "pareto(1)", "uniform()"}) {
    CHECK(log_density(text, -0.1) == -infinity);
  }
  CHECK_NEAR(log_density("normal()", 100), -5000 - 0.5 * std::log(2 * pi), 1e-15);
  CHECK_NEAR(log_density("logistic()", -1000), -1000, 1e-15);
}

TEST_CASE("the vector quantiles are accurate out to the last uniform") {
  std::vector<double> u{0x1p-53, 1 - 0x1p-53, 1e-12, 1e-7, 0.074, 0.076, 0.25, 0.5 + 0x1p-53};
  for (int k = 1; k <= 1000; ++k) u.push_back(k / 1001.0);
  const Columns out(2, u.size());
  const double* const column = u.data();
  const Expr x = Expr::variable(0);
  Program({call(Op::normal_quantile, x), call(Op::cauchy_quantile, x)})
      .run(&column, out.data(), u.size());
  for (size_t j = 0; j < u.size(); ++j) {
    CHECK_NEAR(out[0][j], quantile(math::normal(), u[j]), 2e-15);
    // Near the centre Boost's Cauchy quantile is accurate in absolute terms only.
    const bool is_central = std::abs(u[j] - 0.5) < 0.25;
    CHECK_NEAR(out[1][j], is_central ? std::tan(pi * (u[j] - 0.5)) : quantile(math::cauchy(), u[j]),
               2e-15);
  }
}

TEST_CASE("draws never round onto a pole or out of the support") {
  for (const auto& point :
       pilot_points(*distribution("beta(0.005, 0.005)").sampler(planner()), 5000)) {
    REQUIRE((point[0] > 0 && point[0] < 1));
  }
}

TEST_CASE("a distribution's identity is its content, not its spelling") {
  CHECK((distribution("student_t(3)").identity ==
         distribution("student_t( scale=1,df = 6/2 )").identity));
  CHECK((distribution("student_t(3)").identity != distribution("student_t(3, 1)").identity));
}

TEST_CASE("bad parameters are refused with the remedy") {
  CHECK_ERROR(distribution("gamma(2, 3)"), "could be a rate or a scale",
              "gamma(2, rate=3) or gamma(2, scale=3)");
  CHECK_ERROR(distribution("exponential(2)"), "exponential(rate=2) or exponential(scale=2)");
  CHECK_ERROR(distribution("gamma(2, rate=1, scale=1)"), "both rate and scale");
  CHECK_ERROR(distribution("normal(0, -1)"), "sd is -1, but must be positive");
  CHECK_ERROR(distribution("normal(men=1)"), "did you mean \"mean\"");
  CHECK_ERROR(distribution("normal(0, 1, 2)"), "too many");
  CHECK_ERROR(distribution("uniform(1, 1)"), "above lower");
  CHECK_ERROR(distribution("student_t()"), "df is missing");
  CHECK_ERROR(distribution("cauchi(0, 1)"), "did you mean \"cauchy\"");
}

}  // namespace
}  // namespace salvage::test
