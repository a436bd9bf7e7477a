// Runs a Program: one tight loop over the batch per instruction.
#include "core/formula/primitive.hpp"
#include "core/formula/row_loop.hpp"
#include "core/simd/quantiles.hpp"
#include "core/simd/scratch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/formula/program_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

// A constant is a single row, read with every offset masked to 0.
struct Operand {
  const double* column;
  size_t mask;
  [[nodiscard]] HWY_INLINE Vec at(size_t j) const { return load(column + (j & mask)); }
};

HWY_INLINE Mask is_true(Vec x) { return hn::Not(x == zero()); }
HWY_INLINE Mask is_nan(Vec x) { return hn::Not(x == x); }

HWY_INLINE Vec vector_sign(Vec x) {
  return hn::IfThenElse(x < zero(), splat(-1), hn::IfThenElse(is_nan(x), x, splat(1)));
}

struct Varying {
  const double* values;
  [[nodiscard]] HWY_INLINE Vec at(size_t j) const { return load(values + j); }
};

struct Constant {
  Vec value;
  [[nodiscard]] HWY_INLINE Vec at(size_t /*j*/) const { return value; }
};

// A cheap operation waits on its loads, so it gets a loop for each mix of columns and constants.
template <size_t arity, class Operation, class... Known>
HWY_INLINE void apply_cheap(Operation operation, const Operand* next, double* out, size_t count,
                            Known... known) {
  if constexpr (sizeof...(Known) == arity) {
    // Several vectors a turn, as a taken branch costs as much as one.
    size_t j = 0;
    for (; j + 4 * width <= count; j += 4 * width) {
      SALVAGE_UNROLLED (c, 4) store(operation(known.at(j + c * width)...), out + j + c * width);
    }
    for (; j < count; j += width) store(operation(known.at(j)...), out + j);
  } else if (next->mask == 0) {
    apply_cheap<arity>(operation, next + 1, out, count, known..., Constant{next->at(0)});
  } else {
    apply_cheap<arity>(operation, next + 1, out, count, known..., Varying{next->column});
  }
}

#undef SALVAGE_CHEAP_2
#define SALVAGE_CHEAP_2(value) \
  return apply_cheap<2>([](Vec x, Vec y) HWY_ATTR { return value; }, all.data(), out, count)
#undef SALVAGE_CHEAP_3
#define SALVAGE_CHEAP_3(value) \
  return apply_cheap<3>([](Vec x, Vec y, Vec z) HWY_ATTR { return value; }, all.data(), out, count)

#undef SALVAGE_EACH
#define SALVAGE_EACH(value)                                        \
  for (size_t j = 0; j < count; j += width) store(value, out + j); \
  return

// The result may take the column of an argument.
HWY_NOINLINE void run_primitive(const Expr& node, Operand a, Operand b, double* out, size_t count) {
  const Primitive& function = node.primitive();
  const bool is_in_sleef = function.vector.scalar_without_fma != nullptr;
  for (size_t j = 0; j < count; j += width) {
    std::array<double, width> x;
    std::array<double, width> y;
    store(a.at(j), x.data());
    store(b.at(j), y.data());
    if (is_in_sleef) {
      store(node.args().size() == 1 ? call_sleef(function.vector, a.at(j))
                                    : call_sleef(function.vector, a.at(j), b.at(j)),
            out + j);
      if (function.suits_vector == nullptr) continue;
    }
    for (size_t k = 0; k < width; ++k) {
      if (!is_in_sleef || !function.suits_vector(x[k], y[k]))
        out[j + k] = function.value(x[k], y[k]);
    }
  }
}

template <class OperandAt>
HWY_NOINLINE void run_loop(const Program::Loop& loop, OperandAt operand, double* out,
                           size_t count) {
  const Scratch inputs(1, std::max(loop.inputs.size(), batch_size));
  for (size_t j = 0; j < count; ++j) {
    for (size_t k = 0; k < loop.inputs.size(); ++k) {
      const Operand input = operand(loop.inputs[k]);
      inputs[0][k] = input.column[j & input.mask];
    }
    out[j] = loop.rows->value({inputs[0], loop.inputs.size()});
  }
}

HWY_INLINE void execute(const Program::Instruction& instruction, Operand a, Operand b, Operand c,
                        double* out, size_t count) {
  const std::array<Operand, 3> all{a, b, c};
  switch (instruction.form) {
    case Program::Form::copy: SALVAGE_EACH(a.at(j));
    case Program::Form::multiply_add: SALVAGE_CHEAP_3(x * y + z);
    case Program::Form::multiply_add_square: SALVAGE_CHEAP_3(squared(x * y + z));
    case Program::Form::add_square: SALVAGE_CHEAP_2(squared(x + y));
    case Program::Form::add_square_add: SALVAGE_CHEAP_3(squared(x + y) + z);
    case Program::Form::multiply_divide: SALVAGE_CHEAP_3(x * y / z);
    case Program::Form::plain: break;
  }
  switch (instruction.op) {
    case Op::add: SALVAGE_CHEAP_2(x + y);
    case Op::subtract: SALVAGE_CHEAP_2(x - y);
    case Op::multiply: SALVAGE_CHEAP_2(x * y);
    case Op::divide: SALVAGE_CHEAP_2(x / y);
    case Op::negate: SALVAGE_EACH(hn::Neg(a.at(j)));
    case Op::pow: SALVAGE_EACH(vector_pow(a.at(j), b.at(j)));
    case Op::abs: SALVAGE_EACH(hn::AndNot(splat(-0.0), a.at(j)));
    case Op::sqrt: SALVAGE_EACH(hn::Sqrt(a.at(j)));
    case Op::exp: SALVAGE_EACH(vector_exp(a.at(j)));
    case Op::log: SALVAGE_EACH(vector_log(a.at(j)));
    case Op::log1p: SALVAGE_EACH(vector_log1p(a.at(j)));
    case Op::expm1: SALVAGE_EACH(vector_expm1(a.at(j)));
    case Op::sin: SALVAGE_EACH(vector_sin(a.at(j)));
    case Op::cos: SALVAGE_EACH(vector_cos(a.at(j)));
    case Op::tan: SALVAGE_EACH(vector_tan(a.at(j)));
    case Op::atan: SALVAGE_EACH(vector_atan(a.at(j)));
    case Op::tanh: SALVAGE_EACH(vector_tanh(a.at(j)));
    case Op::floor: SALVAGE_EACH(vector_floor(a.at(j)));
    case Op::min: SALVAGE_EACH(hn::IfThenElse(is_nan(b.at(j)), b.at(j), smaller(a.at(j), b.at(j))));
    case Op::max: SALVAGE_EACH(hn::IfThenElse(is_nan(b.at(j)), b.at(j), larger(a.at(j), b.at(j))));
    case Op::gamma: SALVAGE_EACH(vector_tgamma(a.at(j)));
    case Op::lgamma: SALVAGE_EACH(vector_lgamma(a.at(j)));
    case Op::erf: SALVAGE_EACH(vector_erf(a.at(j)));
    case Op::erfc: SALVAGE_EACH(vector_erfc(a.at(j)));
    case Op::less: SALVAGE_CHEAP_2(as_number(x < y));
    case Op::less_equal: SALVAGE_CHEAP_2(as_number(x <= y));
    case Op::equal: SALVAGE_EACH(as_number(a.at(j) == b.at(j)));
    case Op::logical_and: SALVAGE_EACH(as_number(hn::And(is_true(a.at(j)), is_true(b.at(j)))));
    case Op::logical_or: SALVAGE_EACH(as_number(hn::Or(is_true(a.at(j)), is_true(b.at(j)))));
    case Op::logical_not: SALVAGE_EACH(as_number(a.at(j) == zero()));
    case Op::select: SALVAGE_EACH(hn::IfThenElse(a.at(j) == zero(), c.at(j), b.at(j)));
    case Op::sign: SALVAGE_EACH(vector_sign(a.at(j)));
    case Op::log_add_exp: SALVAGE_EACH(vector_log_add_exp(a.at(j), b.at(j)));
    // Their argument is a uniform, and so never a constant.
    case Op::normal_quantile: return normal_quantiles(a.column, out, count);
    case Op::cauchy_quantile: return cauchy_quantiles(a.column, out, count);
    case Op::lookup:
      for (size_t j = 0; j < count; ++j) out[j] = look_up(instruction.node.table(), a.column[j]);
      return;
    case Op::primitive: return run_primitive(instruction.node, a, b, out, count);
    case Op::log_rising:  // the compiler has written it out
    case Op::row_sum:
    case Op::datum:
    case Op::constant:
    case Op::variable: return;
  }
}

void run_program(const Program& program, size_t length, const double* const* inputs,
                 double* const* outputs, size_t count) {
  using Place = Program::Place;
  // Most programs need only a few temporaries, and the stack is the cheapest place for those.
  alignas(64) std::array<std::array<double, batch_size>, 4> few;
  const std::array<double*, 4> on_stack{few[0].data(), few[1].data(), few[2].data(), few[3].data()};
  std::optional<Scratch> many;
  double* const* const temporaries = program.temporaries <= few.size()
                                         ? on_stack.data()
                                         : many.emplace(program.temporaries).data();
  const std::array<const double* const*, 3> banks{inputs, outputs, temporaries};
  for (size_t start = 0; start < count; start += batch_size) {
    const auto operand = [&](Place place) -> Operand {
      if (place.bank == Place::constant) return {program.constants[place.index].data(), 0};
      return {banks[place.bank][place.index] + (place.bank == Place::temporary ? 0 : start),
              ~size_t{0}};
    };
    for (const Program::Instruction& instruction : std::span(program.instructions).first(length)) {
      const Place result = instruction.result;
      double* const out =
          result.bank == Place::output ? outputs[result.index] + start : temporaries[result.index];
      if (instruction.op == Op::row_sum) {
        run_loop(program.loops[instruction.loop], operand, out,
                 std::min(batch_size, count - start));
        continue;
      }
      execute(instruction, operand(instruction.args[0]), operand(instruction.args[1]),
              operand(instruction.args[2]), out, std::min(batch_size, count - start));
    }
  }
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

void Program::run(const double* const* inputs, double* const* outputs, size_t count) const {
  SALVAGE_DISPATCH(run_program)
  (*this, instructions.size(), inputs, outputs, rows_for(count) * lane_count);
}

void Program::run_in_place(const double* const* inputs, double* const* outputs, size_t count,
                           const double** results) const {
  SALVAGE_DISPATCH(run_program)
  (*this, without_copies, inputs, outputs, rows_for(count) * lane_count);
  for (size_t k = 0; k < outputs_; ++k) results[k] = outputs[k];
  for (const Instruction& copy : std::span(instructions).subspan(without_copies))
    results[copy.result.index] = inputs[copy.args[0].index];
}

}  // namespace salvage
#endif
