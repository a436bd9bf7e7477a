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

Tape::Survey Tape::survey(const Box& box) {
  Survey survey{.range = range(box), .slopes = slopes(box.size()), .point = {}, .at_point = {}};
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
