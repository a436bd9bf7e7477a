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
  [[nodiscard]] double work_each() const { return work_each_; }
  /// How many steps of a tape take as long.
  [[nodiscard]] size_t size() const { return size_; }

 private:
  /// A sum of columns, each times an input, as in a regression. Either may be absent from a term.
  struct Predictor {
    struct Term {
      double coefficient;
      std::optional<size_t> input, column;
    };
    double constant;
    std::vector<Term> terms;
  };

  Expr with_variables(const Expr& body);
  [[nodiscard]] std::optional<Predictor> as_predictor(const Expr& part) const;
  void compile();
  /// `precomputed` holds what the program would give, if it need not run.
  double batch_total(const double* const* sources, double* precomputed, size_t length) const;

  Digest digest_;
  size_t rows_;
  std::vector<Expr> inputs_, columns_;
  Expr body_;                          // its variables are the inputs, and then the columns
  std::vector<Predictor> predictors_;  // the program's variables after those
  Program program_;                    // of the body, or of its argument if that is a softplus
  bool is_softplus_ = false, is_one_predictor_ = false;
  std::vector<size_t> read_inputs_;  // by the program
  Columns last_batch_;               // of each column, padded to a whole row
  double work_each_ = 0;
  size_t size_ = 0;
};

}  // namespace salvage
