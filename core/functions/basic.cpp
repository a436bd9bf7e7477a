#include "core/functions/builtin.hpp"

namespace salvage {
namespace {

template <Op op>
Expr plain(Operands& args) {
  return Expr::apply_keeping_vast(op, args.all());
}

template <Op op>
Expr swapped(Operands& args) {
  return call(op, args[1], args[0]);
}

template <Op op>
Expr of_many(Operands& args) {
  return reduce(op, args.all(), 0);
}

}  // namespace

std::vector<Builtin> basic_functions() {
  return {
      {"+", "a b", plain<Op::add>},
      {"-", "a b=", [](Operands& a) { return a.has(1) ? a[0] - a[1] : -a[0]; }},
      {"*", "a b", plain<Op::multiply>},
      {"/", "a b", plain<Op::divide>},
      {"^", "a b", plain<Op::pow>},
      {"<", "a b", plain<Op::less>},
      {"<=", "a b", plain<Op::less_equal>},
      {">", "a b", swapped<Op::less>},
      {">=", "a b", swapped<Op::less_equal>},
      {"==", "a b", plain<Op::equal>},
      {"!=", "a b", [](Operands& a) { return negation(equal(a[0], a[1])); }},
      {"and", "a b", plain<Op::logical_and>},
      {"or", "a b", plain<Op::logical_or>},
      {"not", "a", plain<Op::logical_not>},
      {"if ifelse where", "condition|test yes no", plain<Op::select>},
      {"exp", "x", plain<Op::exp>},
      {"log ln", "x", plain<Op::log>},
      {"log1p", "x", plain<Op::log1p>},
      {"expm1", "x", plain<Op::expm1>},
      {"sqrt", "x", plain<Op::sqrt>},
      {"abs fabs", "x", plain<Op::abs>},
      {"sin", "x", plain<Op::sin>},
      {"cos", "x", plain<Op::cos>},
      {"tan", "x", plain<Op::tan>},
      {"atan arctan", "x", plain<Op::atan>},
      {"tanh", "x", plain<Op::tanh>},
      {"floor", "x", plain<Op::floor>},
      {"min pmin minimum", "a b ...", of_many<Op::min>},
      {"max pmax maximum", "a b ...", of_many<Op::max>},
      {"pow power", "x y", plain<Op::pow>},
      {"gamma tgamma", "x", plain<Op::gamma>},
      {"lgamma gammaln", "x", plain<Op::lgamma>},
      {"erf", "x", plain<Op::erf>},
      {"erfc", "x", plain<Op::erfc>},
      {"ceil ceiling", "x", [](Operands& a) { return -call(Op::floor, -a[0]); }},
      {"log2", "x", [](Operands& a) { return log_of(a[0]) / std::numbers::ln2; }},
      {"log10", "x", [](Operands& a) { return log_of(a[0]) / std::numbers::ln10; }},
      {"cosh", "x", [](Operands& a) { return (vast_exp(a[0]) + vast_exp(-a[0])) / 2; }},
      {"factorial", "x",
       [](Operands& a) { return Expr::apply_keeping_vast(Op::gamma, {a[0] + 1}); }},
  };
}

}  // namespace salvage
