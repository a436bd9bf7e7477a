#include "core/formula/tape.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

// The sizes of the boxes' places, in powers of ten, and whether they can be negative.
struct PrimitiveCase {
  std::string text;
  double least = -3, most = 3;
  bool has_sign = true;
};

const std::vector<PrimitiveCase> primitive_cases{
    {"sinh(x1)"},
    {"asin(x1)", -3, 0.1},
    {"acos(x1)", -3, 0.1},
    {"atanh(x1)", -3, 0.1},
    {"asinh(x1)", -9, 200},
    {"acosh(x1)", -1, 200},
    {"cbrt(x1)", -99, 99},
    {"atan2(x1, x2)"},
    {"hypot(x1, x2)"},
    {"round(x1)"},
    {"mod(x1, x2)"},
    {"mod(x1, 0.7)"},
    {"np.sinc(x1)"},
    {"lbeta(x1, x2)", -9, 20, false},
    {"choose(x1, x2)", -1, 2},
    {"digamma(x1)"},
    {"zeta(1 + x1)", -6, 2, false},
    {"log_ndtr(x1)", -3, 9},
    {"log(pnorm(x1 + 0.5) - pnorm(x1 - 0.5))", -3, 6},
    {"log(pnorm(x1 + abs(x2)) - pnorm(x1))", -5, 2},
    {"i0e(x1)", -6, 20},
    {"log(iv(x1, x2))", -3, 6, false},
    {"log(iv(7.5, x1))", -9, 9, false},
    {"log(kv(x1, x2))", -3, 6, false},
    {"log(k0(x1))", -30, 20, false},
    {"log(kv(0.2, x1))", -30, 20, false},
    {"log(kv(3, x1))", -30, 20, false},
    {"log(kv(90, x1))", -30, 20, false},
    {"j0(x1)", -3, 6},
    {"j1(x1)", -3, 6},
    {"log(abs(j1(x1)/x1*exp(x1)))", -6, 3, false},
    {"jv(0.3, x1)", -6, 4, false},
    {"jv(40, x1)", 0, 4, false},
    {"jv(x1, x2)", -1, 2, false},
    {"interp(x1, [-3, 0, 0.5, 20, 21], [1, -2, -2, 7, 0])"}};

Box random_box(const PrimitiveCase& function, Stream& stream) {
  Box box;
  for (int axis = 0; axis < 2; ++axis) {
    const double size = std::pow(10, std::lerp(function.least, function.most, stream.uniform()));
    const double width = size * std::pow(10, std::lerp(-8, 1, std::sqrt(stream.uniform())));
    const double start = function.has_sign && stream.uniform() < 0.5 ? -size : size;
    box.push_back({start, start + width});
  }
  return box;
}

TEST_CASE("over any box, a function's enclosure holds its values and its slopes hold its secants") {
  for (const PrimitiveCase& function : primitive_cases) {
    Tape tape(formula(function.text, 2));
    Stream stream(2, 0);
    size_t tight = 0;
    for (int trial = 0; trial < 400; ++trial) {
      const Box box = random_box(function, stream);
      const Tape::Survey survey = tape.survey(box);
      INFO(function.text, " over ", box_text(box), ", trial ", trial);
      Interval seen{infinity, -infinity};
      for (int k = 0; k < 12; ++k) {
        std::vector<double> point;
        for (const Axis& axis : box)
          point.push_back(std::lerp(axis.lower, axis.upper, k < 2 ? k : stream.uniform()));
        const double value = tape.value(point);
        const Interval own = tape.range(point);
        REQUIRE((std::isnan(value) ? survey.range.partial : own.holds(value)));
        if (std::isnan(value)) continue;
        REQUIRE((survey.range.lo <= own.hi && own.lo <= survey.range.hi));
        seen = hull(seen, own);
      }
      if (survey.range.width() <= 4 * seen.width()) ++tight;
    }
    CHECK_MESSAGE(tight > 100, function.text);
  }
}

TEST_CASE("a known value too large for a double still has its logarithm") {
  CHECK_NEAR(value_of("i1(1e6)/i0(1e6)"), 1 - 0.5e-6, 1e6 * 0x1p-52);
  CHECK_ERROR(formula("i1(1e15)/i0(1e15)"), "lost in rounding", "i0e");
  CHECK_NEAR(value_of("log(sinh(1000))"), 1000 - std::numbers::ln2, 1e-15);
  CHECK_NEAR(value_of("choose(2000, 1000)/choose(2000, 999)"), 1.001, 1e-11);
  CHECK(value_of("i0(1e6)") == infinity);
  CHECK_NEAR(distribution("density(exp(1e6*cos(x))/i0(1e6), lower=-pi, upper=pi)").log_mass,
             std::log(2 * pi), 1e-9);
  CHECK_NEAR(distribution("density(x^499*exp(-x)/gamma(500), lower=0)").log_mass, 0, 1e-10, 1);
}

TEST_CASE("a name is suggested for a slip alone, and a real function that we lack is said to be") {
  for (const auto& [typed, meant] :
       std::vector<std::pair<std::string, std::string>>{{"sqr", "sqrt"},
                                                        {"epx", "exp"},
                                                        {"lgama", "lgamma"},
                                                        {"dnrom", "dnorm"},
                                                        {"sinhh", "sinh"},
                                                        {"stats.nrom.pdf", "norm.pdf"},
                                                        {"chose", "choose"},
                                                        {"logadexp", "logaddexp"}}) {
    const std::string text = typed + "(x)";
    const std::string hint = "did you mean \"" + meant + "\"";
    CHECK_ERROR(formula(text), hint);
  }
  for (const std::string name :
       {"erfinv", "sech", "cot", "qnorm", "pgamma", "yv", "stats.norm.ppf", "TMath::Landau",
        "scipy.special.hyp2f1", "np.piecewise", "median"}) {
    CHECK_ERROR(formula(name + "(x, 2)"), "lacks the function");
  }
  for (const std::string text : {"foo(x)", "flux(x)", "con(x)", "tau(x)", "prior(x)"}) {
    const std::string message = error_of([&] { formula(text); });
    CHECK_MESSAGE(message.find("did you mean") == std::string::npos, message);
  }
}

TEST_CASE("arguments that R or SciPy would read otherwise, or refuse, are refused") {
  CHECK_ERROR(formula("dt(x, 3, 2)"), "ncp", "dt((x - m)/s, df)/s");
  CHECK_ERROR(formula("dnorm(x, 0, -1)"), "sd is -1, but must be positive");
  CHECK_ERROR(formula("dnorm(x, sigma=2)"),
              "no argument sigma=", "dnorm(x, mean=0, sd=1, log=FALSE)");
  CHECK_ERROR(formula("dnorm(x, 0, 1, x)"), "TRUE or FALSE");
  CHECK_ERROR(formula("dgamma(x, 2, rate=1, scale=1)"), "one of rate and scale");
  CHECK_ERROR(formula("dbinom(2.5, 10, x)"), "x is 2.5", "whole");
  CHECK_ERROR(formula("stats.norm.pdf(x, mean=1)"), "no argument mean=", "loc=0");
  CHECK(std::isnan(value_of("dbinom(10, 10, x)", 1.5)));
  CHECK(std::isnan(value_of("dgamma(1, x)", -0.5)));
}

}  // namespace
}  // namespace salvage::test
