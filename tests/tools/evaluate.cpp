// Shows the tests a formula's own numbers. Each line of its input is a formula of x1, x2, ..., and
// after a tab each, its points. For each point it prints the batch value on the active SIMD path,
// the value of the stable logarithm of its size, and the ends of its enclosure.
#include <iostream>

#include "core/base/text.hpp"
#include "core/formula/program.hpp"
#include "core/formula/stable.hpp"
#include "core/formula/tape.hpp"
#include "core/language/binder.hpp"

namespace salvage {
namespace {

void evaluate(const std::vector<std::string>& fields) {
  std::vector<std::vector<double>> points;
  for (const std::string& field : std::span(fields).subspan(1)) {
    std::vector<double>& point = points.emplace_back();
    for (const std::string& word : split(field, ' '))
      point.push_back(std::strtod(word.c_str(), nullptr));
  }
  const size_t dimension = points[0].size();
  const Syntax syntax = parse(fields[0]);
  const Scope scope = Scope().with_variables(Box(dimension));
  const Expr formula = bind(syntax, scope);
  Ranges anywhere({});
  const Columns inputs(dimension, points.size());
  const Columns outputs(2, points.size());
  for (size_t j = 0; j < points.size(); ++j) {
    for (size_t i = 0; i < dimension; ++i) inputs[i][j] = points[j][i];
  }
  Program({safeguarded(formula), stable_take_log(Meaning(syntax, scope).formula, anywhere).expr()})
      .run(inputs.data(), outputs.data(), points.size());
  Tape tape(formula);
  for (size_t j = 0; j < points.size(); ++j) {
    const Interval range = tape.range(points[j]);
    fmt::print("{} {} {} {}\n", outputs[0][j], outputs[1][j], range.lo, range.hi);
  }
}

}  // namespace
}  // namespace salvage

int main() try {
  for (std::string line; std::getline(std::cin, line);)
    salvage::evaluate(salvage::split(line, '\t'));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
