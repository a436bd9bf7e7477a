#pragma once

#include "core/formula/interval.hpp"
#include "core/planning/planner.hpp"

namespace salvage {

/// The distinct nodes of some formulas, each after its arguments.
struct NodeOrder {
  struct Step {
    Expr node;
    std::array<uint32_t, 3> args{};
  };
  explicit NodeOrder(std::span<const Expr> formulas);

  std::vector<Step> steps;
  std::vector<uint32_t> results;  ///< one step per formula
};

/// Evaluates one formula at a point or over a box, for the searches and integrals that come before
/// a run. It keeps its working values, so each thread needs its own.
class Tape {
 public:
  /// A planner is charged for each evaluation, and must outlive the tape.
  explicit Tape(const Expr& formula, Planner* planner = nullptr);

  [[nodiscard]] size_t size() const { return order_.steps.size(); }

  [[nodiscard]] const Expr& formula() const { return order_.steps.back().node; }

  double value(std::span<const double> point);
  /// The value with its rounding error.
  Interval range(std::span<const double> point);
  Interval range(const Box& box);

  /// What the values and the slopes over a box prove together.
  struct Survey {
    Interval range;
    std::vector<Interval> slopes;  ///< one per axis
    std::vector<double> point;     ///< a promising point of the box
    Interval at_point;
    bool has_corner;
  };
  Survey survey(const Box& box);

  /// The slopes over the box last given to range().
  std::vector<Interval> slopes(size_t dimension);
  /// Whether the formula may have a kink or a jump inside that box.
  [[nodiscard]] bool has_corner() const;
  /// A bound, to first order, on the rounding error of a value computed anywhere in that box.
  double rounding();

  /// Whether a part of the last value() was too large for a double, though not infinite.
  [[nodiscard]] bool has_overflowed() const;

 private:
  [[nodiscard]] std::array<Interval, 3> arg_ranges(const NodeOrder::Step& step) const;
  template <class Input>
  Interval propagate(const Input& input);

  void charge(size_t passes) const {
    if (planner_ != nullptr) planner_->spend(passes * size());
  }

  Planner* planner_;
  NodeOrder order_;
  std::vector<double> values_;
  std::vector<Interval> ranges_, slopes_;
};

/// The formula as a function that owns its tape.
inline std::function<double(std::span<const double>)> at_points(const Expr& formula) {
  return
      [tape = Tape(formula)](std::span<const double> point) mutable { return tape.value(point); };
}

}  // namespace salvage
