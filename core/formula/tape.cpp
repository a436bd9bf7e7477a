#include "core/formula/tape.hpp"

#include "core/formula/primitive.hpp"
#include "core/formula/row_loop.hpp"

namespace salvage {
namespace {

// From this many steps on, sorting them pays for itself within a few passes.
constexpr size_t long_formula = 200;

// The point from which the mean value theorem gives the least upper bound (Baumann). Where the
// formula is monotone, that is the end with the maximum.
double expansion_point(const Axis& axis, const Interval& slope) {
  double x = axis.lower / 2 + axis.upper / 2;
  if (slope.is_zero()) return axis.integer ? std::floor(x) : x;
  if (slope.lo >= 0) return axis.upper;
  if (slope.hi <= 0) return axis.lower;
  if (std::isfinite(slope.width())) {
    x = axis.lower + (axis.upper - axis.lower) * (slope.hi / slope.width());
  }
  return std::clamp(axis.integer ? std::round(x) : x, axis.lower, axis.upper);
}

bool can_have_corner(const Expr& node) {
  return is_exact(node) || node.op() == Op::abs || node.op() == Op::min || node.op() == Op::max ||
         node.op() == Op::primitive;
}

}  // namespace

Tape::Tape(const Expr& formula, Planner* planner)
    : planner_(planner),
      order_({&formula, 1}),
      size_(order_.steps.size()),
      values_(size_),
      ranges_(size_),
      loops_(order_.loops.size()) {
  if (size_ > long_formula) order_.sort_by_depth();
  for (uint32_t i = 0; i < order_.steps.size(); ++i) {
    const Expr& node = order_.nodes[i];
    if (can_have_corner(node)) corners_.push_back(i);
    if (!node.is_constant()) continue;
    values_[i] = node.value();
    ranges_[i] = Interval::point(node.value());
  }
  for (const NodeOrder::Loop& loop : order_.loops) size_ += loop.rows->size();
}

std::vector<double> Tape::loop_inputs(const Step& step) const {
  std::vector<double> inputs;
  for (const uint32_t input : order_.operands(step)) inputs.push_back(values_[input]);
  return inputs;
}

// The integrals and searches of one problem cut the same cells, so a planner remembers loops.
double Tape::loop_value(const Step& step) const {
  const RowLoop& loop = *order_.loops[step.args[0]].rows;
  const std::vector<double> inputs = loop_inputs(step);
  if (planner_ == nullptr) return loop.value(inputs);
  Digest key = loop.digest();
  for (const double input : inputs) key.add(input);
  return planner_->remembered(key.add("value"), [&] { return loop.value(inputs); });
}

const SumBounds& Tape::loop_bounds(const Step& step, SumBounds::Extent extent) {
  const RowLoop& loop = *order_.loops[step.args[0]].rows;
  std::vector<Interval> inputs;
  Digest key = loop.digest();
  for (const uint32_t input : order_.operands(step)) {
    const Interval& range = inputs.emplace_back(ranges_[input]);
    key.add(range.lo).add(range.hi).add(real(range.partial));
  }
  const auto bounds = [&] { return loop.bounds(inputs, extent); };
  return loops_[step.args[0]] =
             planner_ == nullptr ? bounds() : planner_->remembered(key.add(real(extent)), bounds);
}

double Tape::value(std::span<const double> point) {
  charge(1);
  for (size_t i = 0; i < values_.size(); ++i) {
    const auto& [op, arity, args] = order_.steps[i];
    const double a = values_[args[0]];
    const double b = values_[args[1]];
    switch (op) {
      case Op::constant: break;
      case Op::variable: values_[i] = point[order_.nodes[i].index()]; break;
      case Op::add: values_[i] = a + b; break;
      case Op::multiply: values_[i] = a * b; break;
      case Op::lookup: values_[i] = look_up(order_.nodes[i].table(), a); break;
      case Op::primitive: values_[i] = order_.nodes[i].primitive().value(a, b); break;
      case Op::row_sum: values_[i] = loop_value(order_.steps[i]); break;
      default: values_[i] = compute(op, a, b, values_[args[2]]);
    }
  }
  return values_.back();
}

std::array<Interval, 3> Tape::arg_ranges(const Step& step) const {
  std::array<Interval, 3> args;
  for (size_t k = 0; k < step.arity; ++k) args[k] = ranges_[step.args[k]];
  return args;
}

template <class Input>
Interval Tape::propagate(const Input& input, SumBounds::Extent extent) {
  charge(1);
  constexpr Interval unused;
  for (size_t i = 0; i < ranges_.size(); ++i) {
    const Step& step = order_.steps[i];
    const Interval& a = ranges_[step.args[0]];
    const Interval& b = step.arity > 1 ? ranges_[step.args[1]] : unused;
    switch (step.op) {
      case Op::constant: break;
      case Op::variable: ranges_[i] = input(order_.nodes[i].index()); break;
      case Op::add: ranges_[i] = a + b; break;
      case Op::subtract: ranges_[i] = a - b; break;
      case Op::multiply: ranges_[i] = a * b; break;
      case Op::divide: ranges_[i] = a / b; break;
      case Op::row_sum: ranges_[i] = loop_bounds(step, extent).range; break;
      case Op::lookup:
      case Op::primitive: ranges_[i] = enclose(order_.nodes[i], arg_ranges(step)); break;
      default:
        ranges_[i] = step.op == Op::pow && b.is_point() && b.lo == 2
                         ? squared(a)
                         : enclose(step.op, a, b, ranges_[step.args[2]]);
    }
  }
  return ranges_.back();
}

Interval Tape::range(std::span<const double> point) {
  return propagate([&](size_t axis) { return Interval::point(point[axis]); },
                   SumBounds::Extent::range);
}

// A loop gives its slopes in the same pass, as they are usually asked for next.
Interval Tape::range(const Box& box) {
  return propagate([&](size_t axis) { return box[axis].range(); }, SumBounds::Extent::slopes);
}

std::vector<Interval> Tape::slopes(size_t dimension, Knots knots) {
  charge(dimension);
  slopes_.assign(ranges_.size() * dimension, Interval{0, 0});
  for (size_t i = 0; i < ranges_.size(); ++i) {
    const Step& step = order_.steps[i];
    Interval* const slope = &slopes_[i * dimension];
    if (step.op == Op::variable) slope[order_.nodes[i].index()] = {1, 1};
    const std::span<const uint32_t> operands = order_.operands(step);
    if (operands.empty()) continue;
    // Most steps of a long formula are sums.
    if (step.op == Op::add && !ranges_[i].is_point() && !ranges_[i].partial) {
      for (size_t axis = 0; axis < dimension; ++axis) {
        const Interval& a = slopes_[step.args[0] * dimension + axis];
        const Interval& b = slopes_[step.args[1] * dimension + axis];
        slope[axis] = a.is_zero() ? b : b.is_zero() ? a : a + b;
      }
      continue;
    }
    std::array<Interval, 3> own;
    const Interval* factors = own.data();
    if (step.op == Op::row_sum) {
      const SumBounds& known = loops_[step.args[0]];
      factors = (known.slopes.empty() ? loop_bounds(step, SumBounds::Extent::slopes) : known)
                    .slopes.data();
    } else if (step.op != Op::primitive) {
      own = partials(step.op, ranges_[step.args[0]], ranges_[step.args[1]], ranges_[i]);
    } else {
      own = partials(order_.nodes[i], arg_ranges(step), ranges_[i]);
      // A table of steps has no other slope.
      if (knots == Knots::cut && has_knots(order_.nodes[i]) && std::isinf(own[0].width()))
        own[0] = {0, 0};
    }
    for (size_t k = 0; k < operands.size(); ++k) {
      for (size_t axis = 0; axis < dimension; ++axis) {
        const Interval& inner = slopes_[operands[k] * dimension + axis];
        if (inner.is_zero()) continue;
        slope[axis] = slope[axis].is_zero() ? factors[k] * inner : slope[axis] + factors[k] * inner;
      }
    }
  }
  return {slopes_.end() - static_cast<std::ptrdiff_t>(dimension), slopes_.end()};
}

bool Tape::has_corner(Knots knots) const {
  return std::any_of(loops_.begin(), loops_.end(),
                     [](const SumBounds& loop) { return loop.has_corner; }) ||
         std::any_of(corners_.begin(), corners_.end(), [&](uint32_t i) {
           return (knots == Knots::counted || !has_knots(order_.nodes[i])) &&
                  salvage::has_corner(order_.nodes[i], arg_ranges(order_.steps[i]), ranges_[i]);
         });
}

double Tape::rounding() {
  charge(1);
  std::vector<double> errors(ranges_.size());
  for (size_t i = 0; i < errors.size(); ++i) {
    const Step& step = order_.steps[i];
    const std::span<const uint32_t> operands = order_.operands(step);
    // An infinity is exact.
    if (operands.empty() || is_exact(order_.nodes[i]) || ranges_[i].hi == -infinity) continue;
    std::array<Interval, 3> own;
    const Interval* factors = own.data();
    if (step.op == Op::row_sum) {
      const SumBounds& loop = loop_bounds(step, SumBounds::Extent::rounding);
      errors[i] = loop.rounding;
      factors = loop.slopes.data();
    } else {
      Interval value = ranges_[i];
      errors[i] = own_rounding(order_.nodes[i], arg_ranges(step), value);
      value.hi = std::nextafter(value.hi, infinity);  // or an exact value would have no derivative
      own = partials(order_.nodes[i], arg_ranges(step), value);
    }
    for (size_t k = step.op == Op::select ? 1 : 0; k < operands.size(); ++k) {
      if (errors[operands[k]] != 0 && !factors[k].is_zero())
        errors[i] += factors[k].magnitude() * errors[operands[k]];
    }
  }
  return std::isnan(errors.back()) ? infinity : errors.back();
}

bool Tape::has_overflowed() const {
  for (size_t i = 0; i < values_.size(); ++i) {
    const Step& step = order_.steps[i];
    const Op op = step.op;
    if (op == Op::row_sum && !std::isfinite(values_[i])) {
      if (order_.loops[step.args[0]].rows->overflows(loop_inputs(step))) return true;
      continue;
    }
    if (!std::isinf(values_[i]) || step.arity == 0 || op == Op::select) continue;
    const bool is_pole = op == Op::log1p || op == Op::lgamma ||
                         (op == Op::gamma && values_[step.args[0]] <= 0) ||
                         (op == Op::primitive && !order_.nodes[i].primitive().factored);
    const bool has_plain_args =
        std::all_of(step.args.begin(), step.args.begin() + step.arity,
                    [&](uint32_t k) { return std::isfinite(values_[k]) && values_[k] != 0; });
    if (has_plain_args && !is_pole) return true;
  }
  return false;
}

Tape::Survey Tape::survey(const Box& box) {
  Survey survey{.range = range(box),
                .slopes = slopes(box.size()),
                .point = {},
                .at_point = {},
                .has_corner = has_corner()};
  for (size_t axis = 0; axis < box.size(); ++axis) {
    survey.point.push_back(expansion_point(box[axis], survey.slopes[axis]));
  }
  survey.at_point = range(survey.point);
  if (survey.range.partial || std::isinf(survey.at_point.magnitude())) return survey;
  Interval centred = survey.at_point;
  for (size_t axis = 0; axis < box.size(); ++axis) {
    const Interval offset = box[axis].range() - Interval::point(survey.point[axis]);
    centred = centred + survey.slopes[axis] * offset;
  }
  survey.range.lo = std::max(survey.range.lo, centred.lo);
  survey.range.hi = std::min(survey.range.hi, centred.hi);
  return survey;
}

}  // namespace salvage
