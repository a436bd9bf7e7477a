#pragma once

#include "core/formula/tape.hpp"

namespace salvage {

/// The most that rounding is taken to have hidden of a value that was seen.
inline constexpr double hidden_by_rounding = 1e-6;

/// The point at this distance along a direction, held to the box and its lattice.
std::vector<double> moved(const Box& box, std::vector<double> point,
                          const std::vector<double>& direction, double distance);

/// Looks for the supremum of a formula, and remembers the best point that it has seen.
class PeakSearch {
 public:
  PeakSearch(const Expr& formula, Planner& planner) : tape_(formula, &planner) {}

  /// Branch and bound: cuts the most promising box until none can beat the best point by more than
  /// `tolerance`, or `work` is spent. Returns an upper bound that is proved for the whole box.
  double prove(const Box& box, double tolerance, double work);

  /// A local search inside the box, for when a proof is out of reach.
  void climb(const Box& box, const std::vector<double>& start, const std::vector<double>& steps,
             double work);

  /// The same from the best point, in the logarithm of the distance from each lone edge, which
  /// straightens a ridge that curves into that edge. It keeps only a gain above `least_gain`.
  void climb_in_logs(const Box& box, double least_gain, double work);

  /// Follows a ray to its far end. Returns whether the formula grows without limit along it; a
  /// finite limit counts as a value seen.
  bool grows_along(const Box& box, const std::vector<double>& origin,
                   const std::vector<double>& direction);

  /// In one dimension: the box without the last sliver at an edge where the formula is 0/0. Only
  /// rounding decides its value there.
  Box without_removable_edges(Box box);

  /// Whether the best point is the last double before a pole, as pi/2 is for 1/cos(x).
  bool peaks_at_a_pole(const Box& box);

  /// Tries one point, and returns the value there.
  Interval offer(const std::vector<double>& point);

  [[nodiscard]] bool has_peak() const { return best.lo > -infinity; }

  Interval best{-infinity, -infinity};  ///< the largest value seen, with its rounding error
  std::vector<double> best_at;          ///< infinite in a coordinate if that is a limit
  std::optional<std::vector<double>> pole;
  bool has_hidden_tail = false;  ///< rounding swamped the formula all along some ray

 private:
  bool is_pole(const Box& box, const std::vector<double>& point, bool is_infinite = true);
  bool crests_grow_along(const Box& box, const std::vector<double>& origin,
                         const std::vector<double>& direction);

  Tape tape_;
  double best_rounding_ = 0;
};

}  // namespace salvage
