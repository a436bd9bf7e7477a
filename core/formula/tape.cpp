#include "core/formula/tape.hpp"

namespace salvage {
namespace {

uint32_t place(const Expr& node, std::vector<NodeOrder::Step>& steps, ByDigest<uint32_t>& placed) {
  if (const auto known = placed.find(node.digest()); known != placed.end()) return known->second;
  NodeOrder::Step step{node};
  for (size_t i = 0; i < node.args().size(); ++i)
    step.args.at(i) = place(node.arg(i), steps, placed);
  steps.push_back(std::move(step));
  return placed[node.digest()] = static_cast<uint32_t>(steps.size() - 1);
}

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

// In units of 2^-53 of the result: the documented errors of the vector functions, and of the
// powers and products that the compiler puts in their place.
double own_rounding(const Expr& node) {
  switch (node.op()) {
    case Op::negate:
    case Op::abs:
    case Op::min:
    case Op::max:
    case Op::floor:
    case Op::select: return 0;
    case Op::add:
    case Op::subtract:
    case Op::multiply:
    case Op::divide:
    case Op::sqrt: return 1;
    case Op::pow: return node.arg(1).is(2) ? 1 : 16;
    case Op::log_rising: return 16;
    default: return 4;
  }
}

}  // namespace

NodeOrder::NodeOrder(std::span<const Expr> formulas) {
  ByDigest<uint32_t> placed;
  for (const Expr& formula : formulas) results.push_back(place(formula, steps, placed));
}

Tape::Tape(const Expr& formula, Planner* planner)
    : planner_(planner), order_({&formula, 1}), values_(size()), ranges_(size()) {}

double Tape::value(std::span<const double> point) {
  charge(1);
  for (size_t i = 0; i < size(); ++i) {
    const auto& [node, args] = order_.steps[i];
    switch (node.op()) {
      case Op::constant: values_[i] = node.value(); break;
      case Op::variable: values_[i] = point[node.index()]; break;
      case Op::lookup: values_[i] = look_up(node.table(), values_[args[0]]); break;
      default:
        values_[i] = compute(node.op(), values_[args[0]], values_[args[1]], values_[args[2]]);
    }
  }
  return values_.back();
}

std::array<Interval, 3> Tape::arg_ranges(const NodeOrder::Step& step) const {
  std::array<Interval, 3> args;
  for (size_t k = 0; k < step.node.args().size(); ++k) args[k] = ranges_[step.args[k]];
  return args;
}

template <class Input>
Interval Tape::propagate(const Input& input) {
  charge(1);
  for (size_t i = 0; i < size(); ++i) {
    const Expr& node = order_.steps[i].node;
    ranges_[i] = node.is_constant()          ? Interval::point(node.value())
                 : node.op() == Op::variable ? input(node.index())
                                             : enclose(node, arg_ranges(order_.steps[i]));
  }
  return ranges_.back();
}

Interval Tape::range(std::span<const double> point) {
  return propagate([&](size_t axis) { return Interval::point(point[axis]); });
}

Interval Tape::range(const Box& box) {
  return propagate([&](size_t axis) { return box[axis].range(); });
}

std::vector<Interval> Tape::slopes(size_t dimension) {
  charge(dimension);
  slopes_.assign(size() * dimension, Interval{0, 0});
  for (size_t i = 0; i < size(); ++i) {
    const NodeOrder::Step& step = order_.steps[i];
    Interval* const slope = &slopes_[i * dimension];
    if (step.node.op() == Op::variable) slope[step.node.index()] = {1, 1};
    if (step.node.args().empty()) continue;
    const std::array<Interval, 3> factors = partials(step.node, arg_ranges(step), ranges_[i]);
    for (size_t k = 0; k < step.node.args().size(); ++k) {
      for (size_t axis = 0; axis < dimension; ++axis) {
        const Interval& inner = slopes_[step.args[k] * dimension + axis];
        if (!inner.is_zero()) slope[axis] = slope[axis] + factors[k] * inner;
      }
    }
  }
  return {slopes_.end() - static_cast<std::ptrdiff_t>(dimension), slopes_.end()};
}

bool Tape::has_corner() const {
  for (size_t i = 0; i < size(); ++i) {
    const auto& [node, args] = order_.steps[i];
    const Interval& a = ranges_[args[0]];
    const Interval& b = ranges_[args[1]];
    const Op op = node.op();
    const bool is_undecided =
        op == Op::abs ? a.lo < 0 && a.hi > 0
        : op == Op::min || op == Op::max
            ? a.hi > b.lo && b.hi > a.lo
            : (node.is_condition() || op == Op::floor || op == Op::sign) && !ranges_[i].is_point();
    if (is_undecided) return true;
  }
  return false;
}

double Tape::rounding() {
  charge(1);
  std::vector<double> errors(size());
  for (size_t i = 0; i < size(); ++i) {
    const NodeOrder::Step& step = order_.steps[i];
    // A condition that rounding flips moves an edge by one double, and an infinity is exact.
    if (step.node.args().empty() || step.node.is_condition() || step.node.op() == Op::sign ||
        step.node.op() == Op::floor || ranges_[i].hi == -infinity)
      continue;
    Interval value = ranges_[i];
    errors[i] = own_rounding(step.node) * 0x1p-53 * value.magnitude();
    value.hi = std::nextafter(value.hi, infinity);  // or an exact value would have no derivative
    const std::array<Interval, 3> factors = partials(step.node, arg_ranges(step), value);
    for (size_t k = step.node.op() == Op::select ? 1 : 0; k < step.node.args().size(); ++k) {
      if (errors[step.args[k]] != 0 && !factors[k].is_zero())
        errors[i] += factors[k].magnitude() * errors[step.args[k]];
    }
  }
  return std::isnan(errors.back()) ? infinity : errors.back();
}

bool Tape::has_overflowed() const {
  for (size_t i = 0; i < size(); ++i) {
    const auto& [node, args] = order_.steps[i];
    if (!std::isinf(values_[i]) || node.args().empty() || node.op() == Op::select) continue;
    const double a = values_[args[0]];
    const bool is_pole =
        node.op() == Op::log1p || node.op() == Op::lgamma || (node.op() == Op::gamma && a <= 0);
    const bool has_plain_args =
        std::all_of(args.begin(), args.begin() + std::ssize(node.args()),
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
