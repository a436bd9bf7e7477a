#pragma once

#include "core/formula/expr.hpp"
#include "core/simd/lanes.hpp"

namespace salvage {

class RowLoop;

/// Formulas compiled for evaluation with SIMD, a batch at a time. They share their subexpressions,
/// and no formula's bits depend on the others or on the SIMD path.
class Program {
 public:
  Program() = default;
  explicit Program(const std::vector<Expr>& formulas);

  /// outputs[k][j] = formula k at (inputs[0][j], inputs[1][j], ...), for `count` rounded up to
  /// whole rows. No output may overlap an input.
  void run(const double* const* inputs, double* const* outputs, size_t count) const;

  /// As run(), but a formula that is a mere variable is not copied. `results` gets where each is.
  void run_in_place(const double* const* inputs, double* const* outputs, size_t count,
                    const double** results) const;

  /// The units of work that a value takes.
  [[nodiscard]] double work_each() const { return work_each_; }

  /// Where an instruction finds a column.
  struct Place {
    enum Bank : std::uint8_t { input, output, temporary, constant };
    Bank bank = constant;
    uint32_t index = 0;
  };

  /// Several operations in one pass over the batch. Each rounds as it would alone.
  enum class Form : std::uint8_t {
    plain,
    copy,
    multiply_add,         ///< a b + c
    multiply_add_square,  ///< (a b + c)^2
    add_square,           ///< (a + b)^2
    add_square_add,       ///< (a + b)^2 + c
    multiply_divide,      ///< a b / c
  };

  struct Instruction {
    Op op = Op::constant;
    Form form = Form::plain;
    Place result{};
    std::array<Place, 3> args{};
    uint32_t loop = 0;  ///< of a sum over rows: its place among `loops`
    Expr node{};        ///< for the table of a lookup, or a primitive
  };

  struct Loop {
    std::shared_ptr<const RowLoop> rows;
    std::vector<Place> inputs;
  };

  std::vector<Instruction> instructions;
  size_t without_copies = 0;  ///< those after this many only copy variables to outputs
  std::vector<Loop> loops;
  std::vector<Lanes> constants{Lanes{}};
  size_t temporaries = 0;

 private:
  double work_each_ = 0;
  size_t outputs_ = 0;
};

}  // namespace salvage
