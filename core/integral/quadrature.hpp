#pragma once

#include "core/formula/log_form.hpp"
#include "core/formula/tape.hpp"
#include "core/integral/integral.hpp"

namespace salvage {

/// Integrates or sums density x h along one axis.
///
/// A rule with fixed nodes cannot see a narrow spike, a kink or a jump, so interval arithmetic
/// decides where to cut: the rule is applied to a cell only once its slope is proved moderate, and
/// a cell is left out only once its mass is proved negligible. Poles and far tails are closed as
/// power laws, in line_ends.cpp.
class LineIntegrator {
 public:
  /// The share of the total that one cell's error may be: a few hundred roundings.
  static constexpr double finest_tolerance = 1e-13;

  LineIntegrator(const LogForm& density, const Expr& h, const Box& support, Planner& planner);

  /// Every axis of `line` but `axis` must be a single point. An error of exp(log_floor) is always
  /// small enough.
  Integral integrate(const Box& line, size_t axis, double tolerance = finest_tolerance,
                     double log_floor = -infinity);

  /// For a line in one dimension: the integral of its far ends alone.
  Integral tails(const Box& line);

  /// Chooses the line, as integrate() does.
  void move_to(const Box& line, size_t axis);

  /// On that line: the integral of the power law that the integrand follows at origin +
  /// offset, from there outwards in a tail, or inwards to a pole.
  Integral power_law_rest(double origin, double offset, bool outward);

  /// On that line: the furthest distance at which the formula can still be evaluated.
  double tail_start(double origin, double side, bool integer);

  /// The log of the integrand's size.
  Tape& log_size() { return log_size_; }

 private:
  struct Piece;
  struct Parts;
  LineIntegrator(const Parts& parts, Planner& planner);

  double log_size_at(double x);
  Integral term(double x);
  [[nodiscard]] std::span<const double> knots_in(const Axis& cell) const;
  Piece examine(const Axis& cell);
  Integral by_rule(const Axis& cell);
  std::optional<Integral> settle(const Piece& cell, double log_allowed, bool must);
  std::optional<double> pole_in(const Piece& cell, const Integral& total);
  std::optional<double> sweep(const std::vector<Axis>& pieces, double tolerance, Integral& total);
  Integral between_poles(const Axis& whole, double tolerance);

  std::vector<Axis> open_pieces(const Axis& whole, Integral& total);
  double log_mass_near(double origin, double distance, bool outward);
  bool may_turn(double origin, double offset, bool outward);
  double log_unseen(double origin, double offset, bool outward);

  Tape log_size_, log_weight_, factor_;  // the integrand is exp(log_weight) x factor
  std::vector<double> knots_;            // of the tables in it, where the rule starts afresh
  Box box_;
  std::vector<double> point_;
  size_t axis_ = 0;
  size_t cuts_left_ = 0;
  double log_floor_ = -infinity;
  bool is_thorough_ = false, has_met_kink_ = false;
};

}  // namespace salvage
