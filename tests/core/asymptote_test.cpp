#include "core/formula/asymptote.hpp"

#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

constexpr double start = 1000;

TEST_CASE("divergent series are proved divergent") {
  for (const char* text : {"0.001", "1/(x + 1)", "1/sqrt(x)", "1/((x + 1)*log(x + 1))",
                           "1/log(x + 2)", "x/(x^2 + 5)", "min(1, 50/x)", "(2 + sin(x))/(3*x)",
                           "1 - exp(-x)", "if(x < 9, 0, 1/x)", "1/(floor(x/7) + 1)"}) {
    INFO(std::string(text));
    const Asymptote far = Asymptote::of(formula(text), start);
    CHECK(far.sum_diverges());
    CHECK(far.sum_beyond(start) == infinity);
  }
}

TEST_CASE("convergent series get a true bound on their rest") {
  for (const char* text :
       {"1/(x + 1)^2", "x^-1.01", "0.999^x", "exp(-sqrt(x))", "1/(x*log(x + 1)^2)", "log(x)/x^2",
        "x < 20", "min(1, 1/x^2)", "sin(x)^2/x^1.5", "x*2^-x"}) {
    INFO(std::string(text));
    const Expr term = formula(text);
    const Asymptote far = Asymptote::of(term, start);
    double partial = 0;
    for (int i = 1001; i < 30'000; ++i) partial += substitute(term, {real(i)}).value();
    CHECK_FALSE(far.sum_diverges());
    CHECK(far.sum_beyond(start) >= partial);
    CHECK(far.sum_beyond(start) < infinity);
  }
}

TEST_CASE("nothing is claimed that the first terms only suggest") {
  for (const char* text : {"if(x < 1e9, 1/x, 1/x^2)", "if(x < 1e9, 1/x^2, 1/x)", "sin(x)^2/x"}) {
    const Asymptote far = Asymptote::of(formula(text), start);
    CHECK_FALSE(far.sum_diverges());
    CHECK(far.sum_beyond(start) == infinity);
  }
}

}  // namespace
}  // namespace salvage::test
