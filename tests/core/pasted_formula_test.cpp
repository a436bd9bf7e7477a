// Formulas as people paste them from Python, R, C, MATLAB, JavaScript and documents.
#include "tests/support/helpers.hpp"

namespace salvage::test {

TEST_CASE("the spellings of other languages have their usual value") {
  const double x = 0.3;
  const double pi = std::acos(-1.0);
  const std::vector<std::pair<std::string, double>> cases{
      {"np.exp(-x)", std::exp(-x)},
      {"numpy.log(x)", std::log(x)},
      {"math.sqrt(x)", std::sqrt(x)},
      {"Math.exp(x)", std::exp(x)},
      {"std::exp(x)", std::exp(x)},
      {"Exp(x)", std::exp(x)},
      {"M_PI * x", pi * x},
      {"np.pi", pi},
      {"Math.PI", pi},
      {"x < Inf", 1},
      {"exp(-Inf)", 0},
      {".5 * x", 0.15},
      {"x.^2", 0.09},
      {"2.^x", std::pow(2, x)},
      {"x.*x./2", 0.045},
      {"x > 0 & x < 1", 1},
      {"(x > 0) & (x < 0.2)", 0},
      {"x < 0 | x > 0.2", 1},
      {"x < 0 || x > 1 && x < 2", 0},
      {"ifelse(x > 1, 2, 3)", 3},
      {"np.where(x > 0, 2, 3)", 2},
      {"(x>0)*(x<1)", 1},
      {"(x>0)*(x<0.2)", 0},
      {"−x", -x},
      {"1 − x", 0.7},
      {"π × x", pi * x},
      {"−x²/2", -0.045},
      {"(1 + x)²", 1.69},
      {"x ≥ 0.3", 1},
      {"|x - 1|", 0.7},
      {"(~(x > 3)).*x", x},
      {"!(x > 3) & !!(x > 0)", 1},
      {"not x > 3", 1},
      {"(x > 0) != (x > 3)", 1},
      {"0<x<1", 1},
      {"0<x<0.2", 0},
      {"-1<x<0.5", 1},  // C would read (-1 < x) < 0.5, which is 0
      {"0.5<x<1", 0}};
  for (const auto& pasted : cases) {
    CAPTURE(pasted.first);
    CHECK_NEAR(value_of(pasted.first, x), pasted.second, 1e-15);
  }
}

TEST_CASE("families answer to their other names") {
  const auto same = [](const std::string& pasted, const std::string& ours) {
    return distribution(pasted).identity == distribution(ours).identity;
  };
  for (const std::string name : {"Normal", "gaussian", "norm"}) {
    CHECK(same(name + "(1, 2)", "normal(1, 2)"));
  }
  CHECK(same("t(3)", "student_t(3)"));
  CHECK_FALSE(same("t(3)", "student_t(4)"));
}

TEST_CASE("what could mean two things is refused with what to write") {
  CHECK_ERROR(formula("2x"), "2*x");
  CHECK_ERROR(formula("x & 1"), "mod(x, 2)");
  CHECK_ERROR(formula("x == 1 | 2"), "x == 1 or x == 2");
  CHECK_ERROR(formula("x(1 - x)"), "x*(...)");
  for (const char* const text : {"~(x>3).*x", "!(x>3) + 1", "!x > 0", "x>1 != x>3", "x == 1 < 2"}) {
    CHECK_ERROR(formula(text), "languages differ", "add brackets");
  }
  CHECK_ERROR(formula("sin x"), "sin(x)");
  CHECK_ERROR(formula("√x"), "sqrt(x)");
  CHECK_ERROR(formula("1 if x > 1 else 0"), "if(condition, a, b)");
  CHECK_ERROR(formula("1 000*x"), "without spaces");
  CHECK_ERROR(formula("sinc(x)"), "np.sinc(x)", "np.sinc(x/pi)");
  CHECK_ERROR(formula("x % 2"), "mod(a, b)", "fmod(a, b)");
  CHECK_ERROR(formula("theta^2"), "theta", "the variable is called x");
}

}  // namespace salvage::test
