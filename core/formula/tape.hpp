#pragma once

#include "core/formula/node_order.hpp"
#include "core/formula/row_bounds.hpp"
#include "core/planning/planner.hpp"

namespace salvage {

/// Evaluates one formula at a point or over a box, for the searches and integrals that come before
/// a run. It keeps its working values, so each thread needs its own.
class Tape {
 public:
  /// A planner is charged for each evaluation, and must outlive the tape.
  explicit Tape(const Expr& formula, Planner* planner = nullptr);

  /// The operations that one evaluation takes.
  [[nodiscard]] size_t size() const { return size_; }

  [[nodiscard]] bool has_loop() const { return !loops_.empty(); }

  [[nodiscard]] const Expr& formula() const { return order_.nodes.back(); }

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

  /// Whether the knots of tables count as corners and jumps, or the caller cuts there.
  enum class Knots { counted, cut };

  /// The slopes over the box last given to range().
  std::vector<Interval> slopes(size_t dimension, Knots knots = Knots::counted);
  /// Whether the formula may have a kink or a jump inside that box.
  [[nodiscard]] bool has_corner(Knots knots = Knots::counted) const;
  /// A bound, to first order, on the rounding error of a value computed anywhere in that box.
  double rounding();

  /// Whether a part of the last value() was too large for a double, though not infinite.
  [[nodiscard]] bool has_overflowed() const;

 private:
  using Step = NodeOrder::Step;

  [[nodiscard]] std::array<Interval, 3> arg_ranges(const Step& step) const;
  template <class Input>
  Interval propagate(const Input& input, SumBounds::Extent extent);
  [[nodiscard]] std::vector<double> loop_inputs(const Step& step) const;
  [[nodiscard]] double loop_value(const Step& step) const;
  const SumBounds& loop_bounds(const Step& step, SumBounds::Extent extent);

  void charge(size_t passes) const {
    if (planner_ != nullptr) planner_->spend(passes * size());
  }

  Planner* planner_;
  NodeOrder order_;
  size_t size_;
  std::vector<double> values_;
  std::vector<Interval> ranges_, slopes_;
  std::vector<SumBounds> loops_;   // over the last box
  std::vector<uint32_t> corners_;  // the steps that can have one
};

/// The formula as a function that owns its tape.
inline std::function<double(std::span<const double>)> at_points(const Expr& formula) {
  return
      [tape = Tape(formula)](std::span<const double> point) mutable { return tape.value(point); };
}

}  // namespace salvage
