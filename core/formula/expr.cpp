#include "core/formula/expr.hpp"

#include "core/base/careful_sum.hpp"
#include "core/base/stop_poll.hpp"
#include "core/formula/log_rising.hpp"
#include "core/formula/primitive.hpp"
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

using Rewrite = std::function<std::optional<Expr>(const Expr&)>;

Expr rewritten(const Expr& formula, const Rewrite& rewrite, ByDigest<Expr>& done) {
  if (const auto* known = done.find(formula.digest())) return *known;
  if (const std::optional<Expr> value = rewrite(formula)) return *value;
  if (formula.args().empty()) return formula;
  std::vector<Expr> args;
  for (const Expr& arg : formula.args()) args.push_back(rewritten(arg, rewrite, done));
  return done.add(formula.digest(), formula.with_args(std::move(args)));
}

// 0 for constants.
size_t rows_in(const std::vector<Expr>& args) {
  size_t rows = 0;
  for (const Expr& arg : args) rows = arg.op() == Op::datum ? arg.table().size() : rows;
  return rows;
}

}  // namespace

Column::Column(std::vector<double> entries) : values(std::move(entries)) {
  for (const double value : values) {
    least = std::min(least, value);
    most = std::max(most, value);
    has_nan = has_nan || std::isnan(value);
    has_zero = has_zero || value == 0;
  }
}

Expr::Expr(Node node) {
  StopPoll::count_part();
  node.digest.add(static_cast<uint64_t>(node.op))
      .add(std::isnan(node.value) ? unknown : node.value);
  if (node.column) {
    for (const double entry : node.column->values)
      node.digest.add(std::isnan(entry) ? unknown : entry);
  }
  if (node.primitive) node.digest.add(node.primitive->identity);
  node.has_table = node.primitive && !node.primitive->knots.empty();
  for (const Expr& arg : node.args) {
    node.digest.add(arg.digest());
    node.variables |= arg.variables();
    node.has_table = node.has_table || arg.has_table();
    node.has_data = node.has_data || (arg.has_data() && node.op != Op::row_sum);
  }
  node_ = std::make_shared<const Node>(std::move(node));
}

// -0 becomes 0, which has another digest.
Expr::Expr(double value) {
  thread_local const std::array<Expr, 2> commonest{Expr(Node{.value = 0}), Expr(Node{.value = 1})};
  node_ = value == 0 || value == 1 ? commonest[value == 0 ? 0 : 1].node_
                                   : Expr(Node{.value = value}).node_;
}

Expr Expr::variable(size_t index) {
  // The last bit stands for every later variable too: samplers can have more than 64 inputs.
  const uint64_t bit = uint64_t{1} << std::min(index, max_variables - 1);
  return Expr(Node{.op = Op::variable, .value = real(index), .variables = bit});
}

Expr Expr::lookup(std::vector<double> table, const Expr& index) {
  if (index.is_constant()) return look_up(table, index.value());
  return Expr(Node{
      .op = Op::lookup, .args = {index}, .column = std::make_shared<Column>(std::move(table))});
}

Expr Expr::datum(std::vector<double> rows) {
  auto column = std::make_shared<Column>(std::move(rows));
  if (column->has_nan ? column->least > column->most : column->least == column->most)
    return column->values[0];
  return Expr(Node{.op = Op::datum, .column = std::move(column), .has_data = true});
}

Expr Expr::row_sum(const Expr& body, size_t rows, const Expr& counts) {
  if (!body.has_data() && counts.is_constant()) return real(rows) * counts.value() * body;
  if (!body.has_data()) return row_sum(counts, rows) * body;
  if (!body.is_known())
    return Expr(Node{.op = Op::row_sum, .value = real(rows), .args = {body, counts}});
  CarefulSum sum;
  for (size_t row = 0; row < rows; ++row) sum.add(counts.in_row(row) * body.in_row(row));
  return sum.total();
}

std::optional<Expr> Expr::folded(const Node& node) {
  const std::vector<Expr>& args = node.args;
  if (!std::all_of(args.begin(), args.end(), [](const Expr& arg) { return arg.is_known(); }))
    return std::nullopt;
  const auto in_row = [&](size_t row) {
    std::array<double, 3> x{};
    for (size_t i = 0; i < args.size(); ++i) x.at(i) = args[i].in_row(row);
    return node.primitive ? node.primitive->value(x[0], x[1]) : compute(node.op, x[0], x[1], x[2]);
  };
  std::vector<double> rows(rows_in(args));
  for (size_t row = 0; row < rows.size(); ++row) rows[row] = in_row(row) + 0.0;
  return rows.empty() ? Expr(in_row(0)) : datum(std::move(rows));
}

Expr Expr::apply(Op op, std::vector<Expr> args) {
  Node node{.op = op, .args = std::move(args)};
  if (std::optional<Expr> value = folded(node)) return *value;
  if (std::optional<Expr> simpler = identity(op, node.args)) return *simpler;
  if ((op == Op::add || op == Op::multiply) && node.args[1].digest() < node.args[0].digest())
    std::swap(node.args[0], node.args[1]);
  return Expr(std::move(node));
}

Expr Expr::apply(std::shared_ptr<const Primitive> function, std::vector<Expr> args) {
  Node node{.op = Op::primitive, .args = std::move(args), .primitive = std::move(function)};
  if (std::optional<Expr> value = folded(node)) return *value;
  return Expr(std::move(node));
}

Expr Expr::apply_keeping_vast(Op op, std::vector<Expr> args) {
  Expr result = apply(op, args);
  if (!result.is_known() || (op != Op::exp && op != Op::gamma && op != Op::pow && op != Op::erfc))
    return result;
  for (size_t row = 0; row < std::max<size_t>(rows_in(args), 1); ++row) {
    const double value = result.in_row(row);
    if (std::isnormal(value) || std::isnan(value)) continue;
    const bool has_plain_args = std::all_of(args.begin(), args.end(), [&](const Expr& arg) {
      return arg.is_known() && std::isnormal(arg.in_row(row));
    });
    if (has_plain_args) return Expr(Node{.op = op, .args = std::move(args)});
  }
  return result;
}

Expr Expr::with_args(std::vector<Expr> args) const {
  const auto is_same = [](const Expr& a, const Expr& b) { return a.node_ == b.node_; };
  if (variables() != 0 && std::equal(args.begin(), args.end(), node_->args.begin(), is_same))
    return *this;
  switch (op()) {
    case Op::lookup: return lookup(table(), args[0]);
    case Op::primitive: return apply(node_->primitive, std::move(args));
    case Op::row_sum: return row_sum(args[0], rows(), args[1]);
    default: return apply(op(), std::move(args));
  }
}

Expr reduce(Op op, std::span<const Expr> terms, double if_empty) {
  if (terms.size() <= 1) return terms.empty() ? Expr(if_empty) : terms[0];
  const size_t half = terms.size() / 2;
  return call(op, reduce(op, terms.first(half), if_empty),
              reduce(op, terms.subspan(half), if_empty));
}

Expr rewritten(const Expr& formula, const Rewrite& rewrite) {
  ByDigest<Expr> done;
  return rewritten(formula, rewrite, done);
}

Expr substitute(const Expr& formula, const std::vector<Expr>& values) {
  return rewritten(formula, [&](const Expr& part) -> std::optional<Expr> {
    if (part.variables() == 0) return part;
    return part.op() == Op::variable ? std::optional(values.at(part.index())) : std::nullopt;
  });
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
    case Op::lookup:
    case Op::primitive:
    case Op::datum:
    case Op::row_sum: break;
  }
  throw std::logic_error("not an operation on numbers");
}

}  // namespace salvage
