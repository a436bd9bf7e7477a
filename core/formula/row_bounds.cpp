// The body of a sum becomes a list of operations on columns of intervals. Its slopes are taken
// backwards, so that they cost the same however many inputs there are.
#include "core/formula/row_bounds.hpp"

#include "core/base/careful_sum.hpp"
#include "core/formula/interval_column.hpp"
#include "core/formula/node_order.hpp"

namespace salvage {
namespace {

// A term goes through 32 additions in its lane, 3 between lanes and 2 in the careful sum.
constexpr double adding_error = 37 * 0x1p-53;

// The sum of a column over all its tiles.
class IntervalSum {
 public:
  void add(IntervalColumn& column, size_t count) {
    const size_t padded = rows_for(count) * lane_count;
    for (size_t end = 0; end < 2; ++end) {
      std::array<double, batch_size>& values = end == 0 ? column.lo : column.hi;
      alignas(64) std::array<double, batch_size> spare;
      if (count < padded)
        std::fill(std::copy_n(values.begin(), count, spare.begin()), spare.end(), 0);
      const double* const terms = count < padded ? spare.data() : values.data();
      ends_[end].add(column_total(terms, padded));
      sizes_[end] += column_size(terms, padded);
    }
    partial_ = partial_ || column.has_partial;
  }

  [[nodiscard]] double rounding() const { return adding_error * std::max(sizes_[0], sizes_[1]); }

  [[nodiscard]] Interval range() const {
    const auto outward = [&](size_t end, double side) {
      const double total = ends_[end].total();
      if (std::isnan(total)) return side * infinity;
      return std::isinf(total) ? total : total + side * adding_error * sizes_[end];
    };
    return {std::min(outward(0, -1), std::numeric_limits<double>::max()), outward(1, 1), partial_};
  }

 private:
  std::array<CarefulSum, 2> ends_;
  std::array<double, 2> sizes_{};
  bool partial_ = false;
};

class ColumnProgram {
 public:
  ColumnProgram(const Expr& body, std::span<const Interval> inputs, bool with_slopes)
      : order_({&body, 1}), adjoints_(order_.steps.size(), none), moves_(order_.steps.size()) {
    for (uint32_t i = 0; i < order_.steps.size(); ++i) {
      const auto& [op, arity, args] = order_.steps[i];
      const Expr& node = order_.nodes[i];
      const bool is_input = op == Op::variable && node.index() < inputs.size();
      columns_.emplace_back().fill(is_input ? inputs[node.index()] : Interval::point(node.value()));
      moves_[i] = is_input || std::any_of(args.begin(), args.begin() + arity,
                                          [&](uint32_t arg) { return moves_[arg]; });
      if (arity > 0) instructions_.push_back({op, i, args, i});
    }
    if (!with_slopes) return;
    one_ = constant(1);
    adjoints_.back() = one_;
    for (auto i = static_cast<uint32_t>(order_.steps.size()); i-- > 0;) hand_back(i);
  }

  SumBounds run(size_t input_count, const std::vector<Expr>& data, bool with_rounding) {
    const size_t rows = data[0].table().size();
    SumBounds bounds;
    IntervalSum sum;
    std::vector<IntervalSum> slopes(one_ == none ? 0 : input_count);
    for (size_t start = 0; start < rows; start += batch_size) {
      const size_t count = std::min(batch_size, rows - start);
      for_variables([&](size_t step, size_t index) {
        if (index >= input_count)
          columns_[step].load(std::span(data[index - input_count].table()).subspan(start, count));
      });
      for (const Instruction& instruction : instructions_)
        bounds.has_corner = execute(instruction, count) || bounds.has_corner;
      sum.add(columns_[order_.steps.size() - 1], count);
      for_variables([&](size_t step, size_t index) {
        if (index < slopes.size() && adjoints_[step] != none)
          slopes[index].add(columns_[adjoints_[step]], count);
      });
      if (with_rounding) bounds.rounding += rounding_of_rows(count);
    }
    bounds.range = sum.range();
    bounds.rounding += sum.rounding();
    for (const IntervalSum& slope : slopes) {
      const Interval range = slope.range();
      bounds.slopes.push_back(range.partial || bounds.range.partial ? Interval{} : range);
    }
    return bounds;
  }

 private:
  static constexpr uint32_t none = ~uint32_t{0};

  struct Instruction {
    Op op;
    uint32_t result;
    std::array<uint32_t, 3> args;
    uint32_t step = none;     // of the body, if it computes one or a partial derivative of one
    uint32_t partial = none;  // the argument that this derivative is for
  };

  template <class Action>
  void for_variables(const Action& action) const {
    for (size_t i = 0; i < order_.steps.size(); ++i) {
      if (order_.steps[i].op == Op::variable) action(i, order_.nodes[i].index());
    }
  }

  uint32_t constant(double value) {
    columns_.emplace_back().fill({value, value});
    return static_cast<uint32_t>(columns_.size() - 1);
  }

  uint32_t emit(Op op, uint32_t a, uint32_t b = 0) {
    if (op == Op::multiply && (a == one_ || b == one_)) return a == one_ ? b : a;
    return instructions_.emplace_back(Instruction{op, constant(0), {a, b}}).result;
  }

  // As partials(), in the operations that have a SIMD kernel.
  uint32_t times_partial(uint32_t factor, uint32_t step, uint32_t k) {
    const auto& [op, arity, args] = order_.steps[step];
    const uint32_t own = args[k];
    const uint32_t other = args[k == 0 ? 1 : 0];
    const auto times = [&](uint32_t slope) { return emit(Op::multiply, factor, slope); };
    const auto over = [&](uint32_t inverse) { return emit(Op::divide, factor, inverse); };
    switch (op) {
      case Op::add: return factor;
      case Op::subtract: return k == 0 ? factor : emit(Op::negate, factor);
      case Op::negate: return emit(Op::negate, factor);
      case Op::multiply: return times(other);
      case Op::exp: return times(step);
      case Op::log: return over(own);
      case Op::log1p: return over(emit(Op::add, one_, own));
      case Op::sqrt: return over(emit(Op::add, step, step));
      case Op::abs: return times(emit(Op::sign, own));
      case Op::log_add_exp:
        return over(emit(Op::add, one_, emit(Op::exp, emit(Op::subtract, other, own))));
      case Op::pow:
        if (k == 0 && order_.nodes[other].is(2)) return times(emit(Op::add, own, own));
        break;
      case Op::divide:
        if (k == 0) return over(other);
        return times(emit(Op::negate, emit(Op::divide, step, own)));
      default: break;
    }
    return times(instructions_.emplace_back(Instruction{op, constant(0), args, step, k}).result);
  }

  void hand_back(uint32_t step) {
    for (uint32_t k = 0; adjoints_[step] != none && k < order_.steps[step].arity; ++k) {
      const uint32_t arg = order_.steps[step].args[k];
      if (!moves_[arg]) continue;
      const uint32_t share = times_partial(adjoints_[step], step, k);
      adjoints_[arg] = adjoints_[arg] == none ? share : emit(Op::add, adjoints_[arg], share);
    }
  }

  [[nodiscard]] std::array<Interval, 3> args_in(const std::array<uint32_t, 3>& args, size_t arity,
                                                size_t row) const {
    std::array<Interval, 3> ranges;
    for (size_t k = 0; k < arity; ++k) ranges[k] = columns_[args[k]].at(row);
    return ranges;
  }

  // Returns whether a row may have a corner.
  bool execute(const Instruction& instruction, size_t count) {
    const auto& [op, result, args, step, partial] = instruction;
    IntervalColumn& out = columns_[result];
    if (partial == none && enclose_plain_rows(op, columns_[args[0]], columns_[args[1]], out, count))
      return false;
    out.has_partial = false;
    bool found = false;
    const bool is_unary = op == Op::negate || op == Op::exp || op == Op::sign;
    const size_t arity = step != none ? order_.steps[step].arity : is_unary ? 1 : 2;
    for (size_t row = 0; row < count; ++row) {
      if (partial == none && !std::isnan(out.lo[row])) {
        out.partial[row] = false;
        continue;
      }
      const std::array<Interval, 3> x = args_in(args, arity, row);
      if (partial != none) {
        out.set(row, partials(order_.nodes[step], x, columns_[step].at(row))[partial]);
      } else if (step == none) {
        out.set(row, enclose(op, x[0], x[1]));
      } else {
        out.set(row, enclose(order_.nodes[step], x));
        found = found || has_corner(order_.nodes[step], x, out.at(row));
      }
    }
    return found;
  }

  [[nodiscard]] double rounding_of_rows(size_t count) const {
    double total = 0;
    for (size_t i = 0; i < order_.steps.size(); ++i) {
      const auto& [op, arity, args] = order_.steps[i];
      if (arity == 0 || adjoints_[i] == none || is_exact(order_.nodes[i])) continue;
      // Only a primitive's error is not in proportion to its value.
      const double unit = op == Op::primitive ? 0 : own_rounding(order_.nodes[i], {}, {1, 1});
      for (size_t row = 0; row < count; ++row) {
        const Interval value = columns_[i].at(row);
        const double own = op == Op::primitive
                               ? own_rounding(order_.nodes[i], args_in(args, arity, row), value)
                               : unit * value.magnitude();
        const double gain = columns_[adjoints_[i]].at(row).magnitude();
        if (gain != 0 && own != 0 && value.hi != -infinity) total += gain * own;
      }
    }
    return total;
  }

  NodeOrder order_;
  std::vector<IntervalColumn> columns_;  // first one for each step
  std::vector<Instruction> instructions_;
  std::vector<uint32_t> adjoints_;  // per step: the column with the slope of the body in it
  std::vector<bool> moves_;         // per step: whether it depends on an input
  uint32_t one_ = none;
};

}  // namespace

SumBounds bounds_of_sum(const Expr& body, std::span<const Interval> inputs,
                        const std::vector<Expr>& columns, SumBounds::Extent extent) {
  return ColumnProgram(body, inputs, extent >= SumBounds::Extent::slopes)
      .run(inputs.size(), columns, extent == SumBounds::Extent::rounding);
}

}  // namespace salvage
