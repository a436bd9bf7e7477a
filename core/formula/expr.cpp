#include "core/formula/expr.hpp"

#include "core/formula/log_rising.hpp"
#include "core/stats/special.hpp"

namespace salvage {
namespace {

std::optional<Expr> identity(Op op, const std::vector<Expr>& args) {
  const Expr& a = args.front();
  const Expr& b = args.back();
  switch (op) {
    case Op::add:
      if (a.is(0) || b.is(0)) return a.is(0) ? b : a;
      break;
    case Op::subtract:
      if (b.is(0)) return a;
      break;
    case Op::multiply:
      if (a.is(1) || b.is(1)) return a.is(1) ? b : a;
      if (a.digest() == b.digest()) return power(a, 2);
      break;
    case Op::divide:
    case Op::pow:
      if (b.is(1)) return a;
      if (op == Op::pow && b.is(0)) return Expr(1);
      break;
    case Op::negate:
      if (a.op() == Op::negate) return a.arg(0);
      break;
    case Op::abs:
      if (a.op() == Op::abs) return a;
      break;
    case Op::logical_and:
      if (a.is(0) || b.is(0)) return Expr(0);
      if (a.is(1) && b.is_condition()) return b;
      if (b.is(1) && a.is_condition()) return a;
      break;
    case Op::logical_or:
      if (a.is(1) || b.is(1)) return Expr(1);
      break;
    case Op::select:
      if (a.is_constant()) return a.is(0) ? args[2] : args[1];
      if (args[1].digest() == args[2].digest()) return b;
      break;
    case Op::log_add_exp:
      if (a.is(-infinity) || b.is(-infinity)) return a.is(-infinity) ? b : a;
      break;
    default: break;
  }
  return std::nullopt;
}

double log_add_exp(double a, double b) {
  if (a == b) return a + std::numbers::ln2;
  return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b)));
}

Expr substituted(const Expr& formula, const std::vector<Expr>& values, ByDigest<Expr>& done) {
  if (formula.variables() == 0) return formula;
  if (formula.op() == Op::variable) return values.at(formula.index());
  if (const auto known = done.find(formula.digest()); known != done.end()) return known->second;
  std::vector<Expr> args;
  for (const Expr& arg : formula.args()) args.push_back(substituted(arg, values, done));
  return done[formula.digest()] = formula.with_args(std::move(args));
}

}  // namespace

Expr::Expr(Node node) {
  node.digest.add(static_cast<uint64_t>(node.op))
      .add(std::isnan(node.value) ? unknown : node.value);
  for (const double entry : node.table) node.digest.add(entry);
  for (const Expr& arg : node.args) {
    node.digest.add(arg.digest());
    node.variables |= arg.variables();
  }
  node_ = std::make_shared<const Node>(std::move(node));
}

// Adding 0 turns -0 into 0, which has another digest.
Expr::Expr(double value) : Expr(Node{.value = value + 0.0}) {}

Expr Expr::variable(size_t index) {
  // The last bit stands for every later variable too: samplers can have more than 64 inputs.
  const uint64_t bit = uint64_t{1} << std::min(index, max_variables - 1);
  return Expr(Node{.op = Op::variable, .value = real(index), .variables = bit});
}

Expr Expr::lookup(std::vector<double> table, const Expr& index) {
  if (index.is_constant()) return look_up(table, index.value());
  return Expr(Node{.op = Op::lookup, .args = {index}, .table = std::move(table)});
}

Expr Expr::apply(Op op, std::vector<Expr> args) {
  if (std::all_of(args.begin(), args.end(), [](const Expr& arg) { return arg.is_constant(); })) {
    std::array<double, 3> values{};
    for (size_t i = 0; i < args.size(); ++i) values.at(i) = args[i].value();
    return compute(op, values[0], values[1], values[2]);
  }
  if (std::optional<Expr> simpler = identity(op, args)) return *simpler;
  if ((op == Op::add || op == Op::multiply) && args[1].digest() < args[0].digest()) {
    std::swap(args[0], args[1]);
  }
  return Expr(Node{.op = op, .args = std::move(args)});
}

Expr Expr::with_args(std::vector<Expr> args) const {
  return op() == Op::lookup ? lookup(table(), args[0]) : apply(op(), std::move(args));
}

Expr reduce(Op op, std::span<const Expr> terms, double if_empty) {
  if (terms.size() <= 1) return terms.empty() ? Expr(if_empty) : terms[0];
  const size_t half = terms.size() / 2;
  return call(op, reduce(op, terms.first(half), if_empty),
              reduce(op, terms.subspan(half), if_empty));
}

Expr substitute(const Expr& formula, const std::vector<Expr>& values) {
  ByDigest<Expr> done;
  return substituted(formula, values, done);
}

double look_up(const std::vector<double>& table, double index) {
  if (std::isnan(index)) return index;
  return table[static_cast<size_t>(std::clamp(index, 0.0, real(table.size() - 1)))];
}

double compute(Op op, double a, double b, double c) {
  switch (op) {
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    case Op::negate: return -a;
    case Op::pow: return b == 2 ? a * a : std::pow(a, b);
    case Op::abs: return std::abs(a);
    case Op::sqrt: return std::sqrt(a);
    case Op::exp: return std::exp(a);
    case Op::log: return std::log(a);
    case Op::log1p: return std::log1p(a);
    case Op::expm1: return std::expm1(a);
    case Op::sin: return std::sin(a);
    case Op::cos: return std::cos(a);
    case Op::tan: return std::tan(a);
    case Op::atan: return std::atan(a);
    case Op::tanh: return std::tanh(a);
    case Op::floor: return std::floor(a);
    case Op::min: return b < a || std::isnan(b) ? b : a;
    case Op::max: return a < b || std::isnan(b) ? b : a;
    case Op::gamma: return std::tgamma(a);
    case Op::lgamma: return log_gamma(a);
    case Op::erf: return std::erf(a);
    case Op::erfc: return std::erfc(a);
    case Op::less: return real(a < b);
    case Op::less_equal: return real(a <= b);
    case Op::equal: return real(a == b);
    case Op::logical_and: return real(a != 0 && b != 0);
    case Op::logical_or: return real(a != 0 || b != 0);
    case Op::logical_not: return real(a == 0);
    case Op::select: return a != 0 ? b : c;
    case Op::sign: return a < 0 ? -1 : a >= 0 ? 1 : a;
    case Op::log_add_exp: return log_add_exp(a, b);
    case Op::log_rising: return log_rising(a, b);
    case Op::normal_quantile: return normal_quantile(a);
    case Op::cauchy_quantile:
      return std::copysign(std::abs(a - 0.5) < 0.25 ? std::tan(pi * (a - 0.5))
                                                    : 1 / std::tan(pi * std::min(a, 1 - a)),
                           a - 0.5);
    case Op::constant:
    case Op::variable:
    case Op::lookup: break;
  }
  throw std::logic_error("not an operation on numbers");
}

}  // namespace salvage
