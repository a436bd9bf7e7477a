#pragma once

#include "core/formula/log_form.hpp"
#include "core/formula/tape.hpp"

namespace salvage {

/// A sum of terms on very different scales. Its fields are in units of exp(log_scale).
struct Integral {
  double log_scale = -infinity;
  double value = 0;
  double size = 0;  ///< of the absolute value
  double error = 0;

  std::optional<double> diverges_at{};  ///< a pole, or an infinity for a tail
  std::vector<double> poles{};

  void add(const Integral& part, double factor = 1);
  [[nodiscard]] double log_size() const { return log_scale + std::log(size); }
  [[nodiscard]] bool is_accurate() const { return !diverges_at && error <= 1e-7 * size; }
};

/// The Gauss-Kronrod rule on one cell. `term(x)` is the integrand, held as an Integral.
Integral kronrod(const std::function<Integral(double)>& term, const Axis& cell);

/// Integrates or sums density x h along one axis.
///
/// A rule with fixed nodes cannot see a narrow spike or a jump, so interval arithmetic decides
/// where to cut: the rule is applied to a cell only once its slope is proved moderate, and a cell
/// is left out only once its mass is proved negligible. Poles and far tails are closed as power
/// laws.
class LineIntegrator {
 public:
  LineIntegrator(const LogForm& density, const Expr& h, const Box& support, Planner& planner);

  /// Every axis of `line` but `axis` must be a single point.
  Integral integrate(const Box& line, size_t axis, double tolerance = 1e-13);

  /// For a line in one dimension: whether the integral is infinite at one of its far ends.
  bool has_infinite_tail(const Box& line);

  /// After integrate(): the integral of the power law that the integrand follows at origin +
  /// offset, from there outwards in a tail, or inwards to a pole.
  Integral power_law_rest(double origin, double offset, bool outward);

  /// After integrate(): the furthest distance at which the formula does not yet overflow.
  double tail_start(double origin, double side, bool integer);

  /// The log of the integrand's size.
  Tape& log_size() { return log_size_; }

 private:
  struct Piece;
  struct Parts;
  LineIntegrator(const Parts& parts, Planner& planner);

  void move_to(const Box& line, size_t axis);
  Integral term(double x);
  Piece examine(const Axis& cell);
  std::optional<Integral> settle(const Piece& cell, double log_allowed, bool must);
  std::optional<double> sweep(const std::vector<Axis>& pieces, double tolerance, Integral& total);
  std::vector<Axis> open_pieces(const Axis& whole, Integral& total);

  Tape log_size_, log_weight_, factor_;  // the integrand is exp(log_weight) x factor
  Box box_;
  std::vector<double> point_;
  size_t axis_ = 0;
};

}  // namespace salvage
