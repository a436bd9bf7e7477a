#pragma once

#include "core/formula/expr.hpp"

namespace salvage {

/// A constant plus multiples of distinct formulas. Like terms merge, so that what a target and its
/// proposal have in common cancels exactly, at their poles and in their tails too.
class Linear {
 public:
  struct Term {
    Expr value;
    double coefficient;
  };

  Linear(double start = 0) : constant(start) {}
  /// Takes sums, differences and constant factors apart.
  static Linear of(const Expr& formula);

  /// Adds `value` as one term, without taking it apart.
  void add_term(const Expr& value, double coefficient);
  void add(const Linear& other, double factor = 1);

  [[nodiscard]] std::vector<Term> terms() const;
  [[nodiscard]] Expr expr() const;

  double constant;

 private:
  void add_parts(const Expr& formula, double factor);

  std::vector<Term> terms_;
  ByDigest<size_t> places_;
};

/// formula = scale x shape, where proportional formulas get the same shape.
struct Scaled {
  double scale;
  Expr shape;
};
Scaled factor_out_scale(const Expr& formula);

/// Takes the constant and the terms without a variable out of a sum, and returns their sum.
Expr take_known(Linear& sum);

}  // namespace salvage
