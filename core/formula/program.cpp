// Turns formulas into instructions and gives each result a column.
#include "core/formula/program.hpp"

#include "core/formula/log_rising.hpp"
#include "core/formula/node_order.hpp"
#include "core/formula/primitive.hpp"
#include "core/formula/row_loop.hpp"

namespace salvage {
namespace {

Expr product_of_copies(const Expr& base, unsigned count) {
  if (count == 1) return base;
  const Expr even = power(product_of_copies(base, count / 2), 2);
  return count % 2 == 0 ? even : even * base;
}

// Rewrites what the kernels do slowly. The only power left with a constant exponent that is small
// and whole is the square.
Expr lowered(const Expr& formula, ByDigest<Expr>& done) {
  if (formula.args().empty()) return formula;
  if (const auto* known = done.find(formula.digest())) return *known;
  std::vector<Expr> args;
  for (const Expr& arg : formula.args()) args.push_back(lowered(arg, done));
  Expr result = formula.with_args(args);
  if (result.op() == Op::log_rising) {
    result = log_rising(args[0], args[1]);
  } else if (result.op() == Op::primitive && result.primitive().written_out) {
    result = lowered(result.primitive().written_out(args[0], args.back()), done);
  } else if (args.size() == 2 && args[1].is_constant()) {
    const double b = args[1].value();
    int exponent = 0;
    if (formula.op() == Op::pow && is_whole(b) && std::abs(b) <= 16) {
      result = product_of_copies(args[0], static_cast<unsigned>(std::abs(b)));
      if (b < 0) result = 1 / result;
    } else if (formula.op() == Op::pow && b == 0.5) {
      result = call(Op::sqrt, args[0]);
    } else if (formula.op() == Op::subtract) {
      result = args[0] + -b;
    } else if (formula.op() == Op::divide && std::abs(std::frexp(b, &exponent)) == 0.5 &&
               std::isnormal(1 / b)) {
      result = args[0] * (1 / b);
    }
  }
  return done.add(formula.digest(), result);
}

double work_of(const Program::Instruction& instruction, const Program& program) {
  const Op op = instruction.op;
  switch (op) {
    case Op::primitive: return instruction.node.primitive().work;
    case Op::row_sum: return program.loops[instruction.loop].rows->work_each();
    case Op::divide:
    case Op::sqrt: return work::division;
    case Op::pow:
    case Op::log_add_exp:
    case Op::normal_quantile: return work::power;
    case Op::gamma:
    case Op::lgamma:
    case Op::erf:
    case Op::erfc: return work::special_function;
    default: return op >= Op::exp && op <= Op::tanh ? work::elementary_function : work::arithmetic;
  }
}

class Compiler {
 public:
  Compiler(const std::vector<Expr>& formulas, Program& program)
      : order_(formulas), program_(program), uses_(order_.steps.size()), places_(uses_.size()) {
    for (const auto& step : order_.steps) {
      for (const uint32_t operand : order_.operands(step)) ++uses_[operand];
    }
    for (uint32_t k = 0; k < order_.results.size(); ++k) {
      ++uses_[order_.results[k]];
      first_output_.try_emplace(order_.results[k], k);
    }
  }

  void compile() {
    std::vector<Program::Instruction> copies;
    for (uint32_t k = 0; k < order_.results.size(); ++k) {
      const Place place = emit(order_.results[k]);
      if (place.bank == Place::output && place.index == k) continue;
      (place.bank == Place::input ? copies : program_.instructions)
          .push_back({.form = Program::Form::copy, .result = {Place::output, k}, .args = {place}});
    }
    program_.without_copies = program_.instructions.size();
    program_.instructions.insert(program_.instructions.end(), copies.begin(), copies.end());
  }

 private:
  using Place = Program::Place;
  using Step = NodeOrder::Step;

  [[nodiscard]] bool is_square(const Step& step) const {
    return step.op == Op::pow && order_.nodes[step.args[1]].is(2);
  }

  [[nodiscard]] bool is_private(uint32_t index, Op op) const {
    return order_.steps[index].op == op && uses_[index] == 1 && !places_[index];
  }

  // The two factors of a product that can go into the instruction that reads it. The square of a
  // variable always can, as it costs less to repeat than to store.
  [[nodiscard]] std::optional<std::array<uint32_t, 2>> factors_of(uint32_t index) const {
    const Step& step = order_.steps[index];
    if (is_square(step) &&
        (is_private(index, Op::pow) || order_.steps[step.args[0]].op == Op::variable)) {
      return std::array{step.args[0], step.args[0]};
    }
    return is_private(index, Op::multiply) ? std::optional(std::array{step.args[0], step.args[1]})
                                           : std::nullopt;
  }

  struct Choice {
    Program::Instruction instruction;
    std::vector<uint32_t>
        operands;  // the steps that it reads; each of these reads counts as one use
  };

  Choice of_sum(const Step& sum, bool squared) {
    using Form = Program::Form;
    for (size_t k = 0; k < 2; ++k) {
      const auto factors = factors_of(sum.args[k]);
      if (!factors) continue;
      const auto [a, b] = *factors;
      if (a == b && !squared && is_private(a, Op::add)) {
        return {{Op::add, Form::add_square_add},
                {order_.steps[a].args[0], order_.steps[a].args[1], sum.args[1 - k]}};
      }
      uses_[a] += a == b ? 1 : 0;
      return {{Op::add, squared ? Form::multiply_add_square : Form::multiply_add},
              {a, b, sum.args[1 - k]}};
    }
    return {{Op::add, squared ? Form::add_square : Form::plain}, {sum.args[0], sum.args[1]}};
  }

  Choice choose(const Step& step, const Expr& node) {
    const Op op = step.op;
    if (op == Op::add) return of_sum(step, false);
    if (is_square(step)) {
      if (is_private(step.args[0], Op::add)) return of_sum(order_.steps[step.args[0]], true);
      ++uses_[step.args[0]];
      return {{Op::multiply}, {step.args[0], step.args[0]}};
    }
    if (op == Op::divide && is_private(step.args[0], Op::multiply)) {
      const Step& top = order_.steps[step.args[0]];
      return {{op, Program::Form::multiply_divide}, {top.args[0], top.args[1], step.args[1]}};
    }
    const std::span<const uint32_t> operands = order_.operands(step);
    return {{.op = op, .node = node}, {operands.begin(), operands.end()}};
  }

  Place emit(uint32_t index) {
    std::optional<Place>& place = places_[index];
    if (place) return *place;
    const Step& step = order_.steps[index];
    const Expr& node = order_.nodes[index];
    if (step.op == Op::variable) {
      return *(place = {Place::input, static_cast<uint32_t>(node.index())});
    }
    if (node.is_constant()) {
      program_.constants.push_back(all_lanes(node.value()));
      return *(place = {Place::constant, static_cast<uint32_t>(program_.constants.size() - 1)});
    }
    auto [instruction, operands] = choose(step, node);
    if (step.op == Op::row_sum) {
      Program::Loop loop{order_.loops[step.args[0]].rows, {}};
      for (const uint32_t operand : operands) loop.inputs.push_back(emit(operand));
      instruction.loop = static_cast<uint32_t>(program_.loops.size());
      program_.loops.push_back(std::move(loop));
    } else {
      for (size_t k = 0; k < operands.size(); ++k) instruction.args.at(k) = emit(operands[k]);
    }
    for (const uint32_t operand : operands) {
      if (--uses_[operand] == 0 && places_[operand]->bank == Place::temporary) {
        free_.push_back(*places_[operand]);
      }
    }
    instruction.result = column_for(index);
    program_.instructions.push_back(instruction);
    return *(place = instruction.result);
  }

  Place column_for(uint32_t index) {
    if (const auto output = first_output_.find(index); output != first_output_.end()) {
      return {Place::output, output->second};
    }
    if (free_.empty()) return {Place::temporary, static_cast<uint32_t>(program_.temporaries++)};
    const Place place = free_.back();
    free_.pop_back();
    return place;
  }

  NodeOrder order_;
  Program& program_;
  std::vector<uint32_t> uses_;
  std::vector<std::optional<Place>> places_;
  std::map<uint32_t, uint32_t> first_output_;
  std::vector<Place> free_;
};

}  // namespace

Program::Program(const std::vector<Expr>& formulas) : outputs_(formulas.size()) {
  ByDigest<Expr> done;
  std::vector<Expr> simple;
  simple.reserve(formulas.size());
  for (const Expr& formula : formulas) simple.push_back(lowered(formula, done));
  Compiler(simple, *this).compile();
  // The count is frozen, so any further fusing of instructions must come after it.
  for (const Instruction& instruction : instructions) work_each_ += work_of(instruction, *this);
}

}  // namespace salvage
