#pragma once

#include "core/scheme/schedule.hpp"

namespace salvage {

/// The factor on the chance of acceptance at each step i = 1, 2, ...
class Damping {
 public:
  /// A formula of variable 0. A value outside [0, 1] is an error, here or when it is reached.
  explicit Damping(const Expr& formula);

  /// Reads values a batch at a time. Each thread has its own.
  class Reader {
   public:
    explicit Reader(const Damping& damping) : damping_(damping) {}
    double at(uint64_t step);

   private:
    const Damping& damping_;
    std::array<double, batch_size> values_;
    uint64_t first_ = 0;
  };

  const Expr formula;

 private:
  void evaluate(uint64_t first, double* values) const;

  Program program_;
  std::array<double, batch_size> first_values_{};
};

/// Theorem 3.1 of Casella, Robert and Wells (2000): with eps_i the chance that step i accepts, a
/// draw is sure to end exactly when the sum of log(1 - eps_i) diverges.
struct Termination {
  Termination(const Schedule& schedule, const Damping& damping, bool restart);

  /// How many draws are proved to end: infinity if all, NaN if nothing could be proved.
  double sure_draws = unknown;
  std::string verdict;  ///< starts with valid, invalid or undecided
  double mean_steps;    ///< of the first draw, counting no more than a few hundred
};

}  // namespace salvage
