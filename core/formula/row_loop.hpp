#pragma once

#include "core/formula/program.hpp"
#include "core/formula/row_bounds.hpp"

namespace salvage {

/// A sum over rows, as a function of the parts of its body that are the same in every row. The
/// lanes of its kernels are rows, so one point takes the SIMD path too.
class RowLoop {
 public:
  explicit RowLoop(const Expr& sum);

  [[nodiscard]] const std::vector<Expr>& inputs() const { return inputs_; }
  [[nodiscard]] const Digest& digest() const { return digest_; }

  [[nodiscard]] double value(std::span<const double> inputs) const;
  [[nodiscard]] SumBounds bounds(std::span<const Interval> inputs, SumBounds::Extent extent) const;
  /// As Tape::has_overflowed(), for the first row that is not finite.
  [[nodiscard]] bool overflows(std::span<const double> inputs) const;

  /// The units of work that a value takes.
  [[nodiscard]] double work_each() const { return real(rows_) * program_.work_each(); }
  /// How many steps of a tape take as long.
  [[nodiscard]] size_t size() const;

 private:
  Expr with_variables(const Expr& body);

  Digest digest_;
  size_t rows_;
  std::vector<Expr> inputs_, columns_;
  Expr body_;  // its variables are the inputs, and then the columns
  Program program_;
};

}  // namespace salvage
