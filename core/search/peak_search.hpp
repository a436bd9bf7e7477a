#pragma once

#include "core/formula/tape.hpp"

namespace salvage {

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

  /// Follows a ray to its far end. Returns whether the formula grows without limit along it; a
  /// finite limit counts as a value seen.
  bool grows_along(const Box& box, const std::vector<double>& origin,
                   const std::vector<double>& direction);

  /// In one dimension: the box without the last sliver at an edge where the formula is 0/0. Only
  /// rounding decides its value there.
  Box without_removable_edges(Box box);

  /// Tries one point, and returns the value there.
  Interval offer(const std::vector<double>& point);

  [[nodiscard]] bool has_peak() const { return best.lo > -infinity; }

  Interval best{-infinity, -infinity};  ///< the largest value seen, with its rounding error
  std::vector<double> best_at;          ///< infinite in a coordinate if that is a limit
  std::optional<std::vector<double>> pole;
  bool has_hidden_tail = false;  ///< rounding swamped the formula all along some ray

 private:
  void keep(const Interval& value, const std::vector<double>& point);
  bool is_pole(const Box& box, const std::vector<double>& point);

  Tape tape_;
};

}  // namespace salvage
