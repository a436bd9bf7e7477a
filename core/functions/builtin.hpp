#pragma once

#include "core/formula/interval.hpp"

namespace salvage {

/// The arguments of one call, in the order of the function's parameters.
class Operands {
 public:
  struct Operand {
    std::string_view name;
    std::optional<Expr> value{};  ///< none if it was left out and has no default, or is a list
    std::vector<double> list{};
  };

  /// `row_at` gives the number in the user's data of a row of a datum; 0 outside a sum.
  Operands(std::string_view call, std::vector<Operand> operands, const Box& box,
           std::function<size_t(size_t)> row_at)
      : call_(call), operands_(std::move(operands)), box_(box), row_at_(std::move(row_at)) {}

  [[nodiscard]] std::string_view call() const { return call_; }
  [[nodiscard]] size_t size() const { return operands_.size(); }
  [[nodiscard]] bool has(size_t i) const { return operands_[i].value.has_value(); }
  const Expr& operator[](size_t i) const { return operands_[i].value.value(); }
  [[nodiscard]] std::vector<Expr> all() const;
  [[nodiscard]] bool flag(size_t i) const { return !(*this)[i].is(0); }
  [[nodiscard]] const std::vector<double>& list(size_t i) const { return operands_[i].list; }
  /// Over the values that the variables can take.
  [[nodiscard]] Interval range(size_t i) const;

  /// The argument, which must be as named. A known one that is not is an error; for any other the
  /// condition goes into checked().
  const Expr& positive(size_t i);
  const Expr& not_negative(size_t i);
  const Expr& probability(size_t i);
  const Expr& count(size_t i);
  /// Of a point that is known; at any other a mass is just 0.
  const Expr& whole_if_known(size_t i);
  const Expr& require(size_t i, const Expr& condition, std::string_view requirement);
  /// The value where all those conditions hold, and NaN elsewhere.
  [[nodiscard]] Expr checked(const Expr& value) const;

  [[nodiscard]] Error error(const std::string& cause, const std::string& remedy) const;

 private:
  std::string_view call_;
  std::vector<Operand> operands_;
  const Box& box_;
  std::function<size_t(size_t)> row_at_;
  std::multimap<size_t, Expr, std::greater<>> conditions_;
};

/// A function that formulas can call. A new one is one of these, in one of the tables below.
struct Builtin {
  /// Separated by spaces, our own first. A name in lower case stands for any case, unless another
  /// entry has just that spelling. One after a home, as in np.sinc, is only for that home.
  std::string names;
  /// Separated by spaces. Each is a name, or several with | between them; then [] for a list, or =
  /// and any default if it may be left out. "..." takes any further arguments.
  std::string parameters;
  std::function<Expr(Operands&)> make;
};

/// The operators and functions with which sums over data are written out, as binder.cpp explains.
/// This table never grows.
std::vector<Builtin> basic_functions();
std::vector<Builtin> elementary_functions();
std::vector<Builtin> gamma_functions();
std::vector<Builtin> bessel_functions();
std::vector<Builtin> table_functions();
std::vector<Builtin> r_densities();
std::vector<Builtin> scipy_densities();

/// What to say of a function that exists elsewhere.
Error lacking(std::string_view call, std::string_view name);

}  // namespace salvage
