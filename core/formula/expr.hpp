#pragma once

#include "core/base/by_digest.hpp"

namespace salvage {

/// Digests include these numbers and cell keys include digests, so add new ones at the end.
enum class Op : std::uint8_t {
  constant,
  variable,
  add,
  subtract,
  multiply,
  divide,
  negate,
  pow,
  abs,
  sqrt,
  exp,
  log,
  log1p,
  expm1,
  sin,
  cos,
  tan,
  atan,
  tanh,
  floor,
  min,
  max,
  gamma,
  lgamma,
  erf,
  erfc,
  less,
  less_equal,
  equal,
  logical_and,
  logical_or,
  logical_not,
  select,
  sign,             ///< -1 below zero, 1 from zero on, and NaN for NaN
  log_add_exp,      ///< log(exp(a) + exp(b))
  normal_quantile,  ///< for samplers
  cauchy_quantile,
  lookup,      ///< table[floor(a)], with the index held inside the table
  log_rising,  ///< lgamma(a + b) - lgamma(a), for a >= 0 and a b >= 0 without variables
  primitive,   ///< any further function: see primitive.hpp
  datum,       ///< the entry of a column in the row of the sum around it
  row_sum,     ///< the sum of a over the rows of its data, each b times
};

struct Primitive;

/// A table of a lookup, or the rows of a datum.
struct Column {
  explicit Column(std::vector<double> entries);

  std::vector<double> values;
  double least = infinity, most = -infinity;  ///< of those that are numbers
  bool has_nan = false, has_zero = false;
};

inline constexpr size_t max_variables = 64;

/// An immutable formula in numbered variables. Equal formulas have equal digests, which is how
/// subexpressions are shared and like terms cancel.
class Expr {
 public:
  Expr(double value = 0);
  static Expr variable(size_t index);
  static Expr lookup(std::vector<double> table, const Expr& index);
  /// A constant, if all its rows are equal.
  static Expr datum(std::vector<double> rows);
  static Expr row_sum(const Expr& body, size_t rows, const Expr& counts = 1);
  /// Applies `op`, folding constants, data, and identities that cannot change a value.
  static Expr apply(Op op, std::vector<Expr> args);
  static Expr apply(std::shared_ptr<const Primitive> function, std::vector<Expr> args);
  /// The same, but a known result that a double cannot hold stays a formula, which has a logarithm.
  static Expr apply_keeping_vast(Op op, std::vector<Expr> args);

  [[nodiscard]] Op op() const { return node_->op; }
  [[nodiscard]] const std::vector<Expr>& args() const { return node_->args; }
  [[nodiscard]] const Expr& arg(size_t i) const { return node_->args[i]; }
  [[nodiscard]] double value() const { return node_->value; }
  [[nodiscard]] size_t index() const { return static_cast<size_t>(node_->value); }
  [[nodiscard]] size_t rows() const { return index(); }
  [[nodiscard]] const Column& column() const { return *node_->column; }
  [[nodiscard]] const std::vector<double>& table() const { return column().values; }
  [[nodiscard]] const Primitive& primitive() const { return *node_->primitive; }
  [[nodiscard]] const Digest& digest() const { return node_->digest; }
  /// Bit i is set when variable i occurs.
  [[nodiscard]] uint64_t variables() const { return node_->variables; }

  /// Whether it changes from row to row of the sum around it.
  [[nodiscard]] bool has_data() const { return node_->has_data; }
  /// Whether a primitive with knots occurs.
  [[nodiscard]] bool has_table() const { return node_->has_table; }

  [[nodiscard]] bool is_constant() const { return op() == Op::constant; }
  /// A constant or a datum, and its value in one row.
  [[nodiscard]] bool is_known() const { return is_constant() || op() == Op::datum; }
  [[nodiscard]] double in_row(size_t row) const { return is_constant() ? value() : table()[row]; }
  [[nodiscard]] bool is(double number) const { return is_constant() && value() == number; }
  /// Whether it is a comparison or a logical operation, and so 0 or 1.
  [[nodiscard]] bool is_condition() const { return op() >= Op::less && op() <= Op::logical_not; }
  /// The same operation on other arguments.
  [[nodiscard]] Expr with_args(std::vector<Expr> args) const;

 private:
  struct Node {
    Op op = Op::constant;
    double value = 0;
    std::vector<Expr> args{};
    std::shared_ptr<const Column> column{};
    std::shared_ptr<const Primitive> primitive{};
    Digest digest{};
    uint64_t variables = 0;
    bool has_data = false, has_table = false;
  };
  explicit Expr(Node node);
  static std::optional<Expr> folded(const Node& node);

  std::shared_ptr<const Node> node_;
};

inline Expr call(Op op, const Expr& a) { return Expr::apply(op, {a}); }
inline Expr call(Op op, const Expr& a, const Expr& b) { return Expr::apply(op, {a, b}); }

inline Expr operator+(const Expr& a, const Expr& b) { return call(Op::add, a, b); }
inline Expr operator-(const Expr& a, const Expr& b) { return call(Op::subtract, a, b); }
inline Expr operator*(const Expr& a, const Expr& b) { return call(Op::multiply, a, b); }
inline Expr operator/(const Expr& a, const Expr& b) { return call(Op::divide, a, b); }
inline Expr operator-(const Expr& a) { return call(Op::negate, a); }
inline Expr less(const Expr& a, const Expr& b) { return call(Op::less, a, b); }
inline Expr less_equal(const Expr& a, const Expr& b) { return call(Op::less_equal, a, b); }
inline Expr equal(const Expr& a, const Expr& b) { return call(Op::equal, a, b); }
inline Expr both(const Expr& a, const Expr& b) { return call(Op::logical_and, a, b); }
inline Expr either(const Expr& a, const Expr& b) { return call(Op::logical_or, a, b); }
inline Expr negation(const Expr& a) { return call(Op::logical_not, a); }
inline Expr power(const Expr& a, const Expr& b) { return call(Op::pow, a, b); }
inline Expr exp_of(const Expr& a) { return call(Op::exp, a); }
inline Expr log_of(const Expr& a) { return call(Op::log, a); }
inline Expr sqrt_of(const Expr& a) { return call(Op::sqrt, a); }
inline Expr abs_of(const Expr& a) { return call(Op::abs, a); }
inline Expr is_whole(const Expr& a) { return equal(call(Op::floor, a), a); }
inline Expr select(const Expr& condition, const Expr& yes, const Expr& no) {
  return Expr::apply(Op::select, {condition, yes, no});
}

/// e^a, of a known `a` too large or small for that to be a double as well.
inline Expr vast_exp(const Expr& a) { return Expr::apply_keeping_vast(Op::exp, {a}); }

/// Joins the terms pairwise, so that a long sum is shallow and rounds well.
Expr reduce(Op op, std::span<const Expr> terms, double if_empty);

/// The formula with variable i replaced by values[i].
Expr substitute(const Expr& formula, const std::vector<Expr>& values);

/// The same formula in which each part that `rewrite` gives a value for is replaced by it.
Expr rewritten(const Expr& formula, const std::function<std::optional<Expr>(const Expr&)>& rewrite);

/// One operation on numbers.
double compute(Op op, double a, double b = 0, double c = 0);
double look_up(const std::vector<double>& table, double index);

}  // namespace salvage
