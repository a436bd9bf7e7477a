// A loop is held to the same sum written out.
#include "core/formula/program.hpp"
#include "core/formula/stable.hpp"
#include "core/formula/tape.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

Scope scope_of(size_t rows) {
  auto data = std::make_shared<DataTable>();
  Stream stream(5, 0);
  for (size_t row = 0; row < rows; ++row) {
    (*data)["y"].push_back(3 + compute(Op::cauchy_quantile, stream.uniform()) / 10);
    (*data)["t"].push_back(compute(Op::normal_quantile, stream.uniform()));
    (*data)["flag"].push_back(real(stream.uniform() < 0.4));
    (*data)["code"].push_back(std::floor(20 * stream.uniform()));
    (*data)["k"].push_back(std::floor(-150 * std::log(stream.uniform())));
  }
  return Scope{.data = data}.with_variables(Box(2, {0, infinity}));
}

const std::vector<std::string> sums{"sum(log(1 + (y - x1)^2/x2))",
                                    "sum(flag*(x1 + x2*t) - log(1 + exp(x1 + x2*t)))",
                                    "sum(((y - x1 - 2*t)/x2)^2)",
                                    "sum(k*(y - x1*t - x2)^2)",
                                    "sum(abs(y - x1)/x2 + max(t, x1)^1.5)",
                                    "sum(lgamma(k + x1) - lgamma(x1) + k*log(x2))",
                                    "sum(lbeta(k + x1, code + x2) - lbeta(x1, x2))",
                                    "sum(if(t > 0, sin(x1*t), sqrt(x2 + y^2)) + (t < x1))",
                                    "sum(dpois(k, x1*(k + code), log=TRUE))",
                                    "sum(pnorm(x1*t - x2, log.p=TRUE) + log(i0(x1*y)))",
                                    "sum(log(x1 + code))",
                                    "sum(tanh(x1*(y - sum(y*x2)/1000)))",
                                    "log(prod(dunif(t, -9 - x1, 9 + x2)^0.01*exp(-x1*t^2/100)))",
                                    "prod(1 + x1*sin(x2*t)/1e3)*prod(if(code == 3, -1, 1))",
                                    "sum(interp(x1*t, [-1, 0, 4], [2, 0, 1]))"};

struct Forms {
  Forms(const std::string& text, const Scope& scope) : syntax(parse(text)) {
    const Meaning meaning(syntax, scope);
    REQUIRE(meaning.has_loop);
    Ranges ranges(scope.box);
    written = meaning.written_out();
    looped = {meaning.formula, stable_value(meaning.formula, ranges)};
  }
  Syntax syntax;
  Expr written;
  std::array<Expr, 2> looped;
};

TEST_CASE("a loop has the value of its sum, and the same bits on every path") {
  const Scope scope = scope_of(1003);
  for (const std::string& text : sums) {
    INFO(text);
    const Forms forms(text, scope);
    const Columns points(2, 11);
    for (size_t j = 0; j < 11; ++j) {
      points[0][j] = 0.1 + 0.3 * real(j);
      points[1][j] = 2 - 0.17 * real(j);
    }
    Ranges ranges(scope.box);
    Tape plain(stable_value(forms.written, ranges));
    const Program program({forms.looped[1]});
    const Columns first(1, 11);
    program.run(points.data(), first.data(), 11);
    for (size_t j = 0; j < 11; ++j)
      CHECK_NEAR(first[0][j], plain.value(std::array{points[0][j], points[1][j]}), 1e-11, 1e-3);
    on_each_path([&] {
      const Columns again(1, 11);
      program.run(points.data(), again.data(), 11);
      CHECK(std::equal(first[0], first[0] + 11, again[0]));
    });
  }
}

TEST_CASE("a loop's enclosure holds its values, is close, and is the same on every path") {
  const Scope scope = scope_of(700);
  for (const std::string& text : sums) {
    const Forms forms(text, scope);
    Tape plain(forms.written);
    Stream stream(6, 0);
    for (int trial = 0; trial < 16; ++trial) {
      Tape loop(forms.looped[static_cast<size_t>(trial) % 2]);
      Box box;
      for (int axis = 0; axis < 2; ++axis) {
        const double start = trial < 2 ? 0 : 4 * stream.uniform();
        box.push_back({start, start + std::pow(10, 1 - 0.4 * trial)});
      }
      INFO(text, " over ", box_text(box));
      const Interval range = loop.survey(box).range;
      on_each_path([&] { CHECK(loop.survey(box).range.hi == range.hi); });
      for (int k = 0; k < 5; ++k) {
        const std::array point{std::lerp(box[0].lower, box[0].upper, stream.uniform()),
                               std::lerp(box[1].lower, box[1].upper, stream.uniform())};
        const double value = loop.value(point);
        const Interval own = loop.range(point);
        INFO(fmt::format("{} in [{}, {}] at {} {}", value, own.lo, own.hi, point[0], point[1]));
        REQUIRE(own.holds(value));
        REQUIRE((range.lo <= own.hi && own.lo <= range.hi));
      }
      if (trial > 8 && trial % 2 == 1)
        CHECK(range.width() <= 2 * plain.survey(box).range.width() + 1e-9 * range.magnitude());
    }
  }
}

TEST_CASE("the size of a formula does not grow with its rows") {
  for (const std::string& text : {sums[0], sums[1], sums[5], sums[10]}) {
    const auto steps = [&](size_t rows) {
      const Scope scope = scope_of(rows);
      const Syntax syntax = parse(text);
      const Expr formula = Meaning(syntax, scope).formula;
      return NodeOrder({&formula, 1}).steps.size();
    };
    CHECK(std::max(steps(2000), steps(50'000)) < 120);
  }
}

TEST_CASE("a likelihood with sufficient statistics leaves no loop") {
  const Scope scope = scope_of(5000);
  for (const char* const text : {"sum(dnorm(y, x1 + 2*t*x1, x2, log=TRUE))",
                                 "log(prod(dpois(k, x1)))", "sum(dgamma(k + 1, x1, x2, log=TRUE))",
                                 "log(prod(dunif(k, 0, x1)))", "log(prod(x1^flag*exp(-x2*y)))"}) {
    Ranges ranges(scope.box);
    const Syntax syntax = parse(text);
    CHECK_MESSAGE(!Tape(stable_as_log(Meaning(syntax, scope).formula, ranges).expr()).has_loop(),
                  text);
  }
}

TEST_CASE("a bad value in a long sum is named by its row") {
  Scope scope = scope_of(3000);
  DataTable data = *scope.data;
  data["k"][2345] = 1.5;
  scope.data = std::make_shared<DataTable>(data);
  CHECK_ERROR(bind(parse("sum(dpois(k, x1 + flag))"), scope), "1.5 in row 2346");
}

}  // namespace
}  // namespace salvage::test
