#pragma once

#include "core/estimator/estimator.hpp"
#include "core/formula/program.hpp"

namespace salvage {

/// The normal quantile for a 95% interval.
inline constexpr double z_95 = 1.959963984540054;

inline constexpr size_t max_functions = 256;

/// The mean of w over all the proposals of a run.
struct MeanWeight {
  double mean, standard_error;
  double effective_draws;  ///< (sum of w)^2 / sum of w^2
};

/// Applies several estimators to several functions h on one run. Each thread has its own.
class Estimation {
 public:
  /// What is wanted beside the estimates.
  enum class Extras { none, errors, errors_and_mean_weight };

  /// `h` holds `functions` formulas of a run's columns, and must outlive this.
  Estimation(const Estimators& estimators, const Provenance& provenance, const Program& h,
             size_t functions, Extras extras);

  void estimate(Run& run);

  [[nodiscard]] const Lanes& value(size_t function, size_t estimator) const {
    return values_[at(function, estimator)];
  }
  [[nodiscard]] const Lanes& standard_error(size_t function, size_t estimator) const {
    return errors_[at(function, estimator)];
  }

  /// Of a run in the `along` layout.
  [[nodiscard]] MeanWeight mean_weight(const Counts& counts) const;

  /// After estimate(), while its run lives: the weights v of one tile, so that an estimate is the
  /// sum of v h.
  void weights(const Tile& tile, size_t estimator, double* out) const;

 private:
  // Per estimator, one entry for each function and one for the sum of the weights. For standard
  // errors the weights w (1 - w) follow as if they were one more estimator, and for the mean weight
  // the sums of w^2 and of w end the list.
  [[nodiscard]] size_t at(size_t function, size_t estimator) const {
    return estimator * (functions_ + 1) + function;
  }
  [[nodiscard]] size_t at_weight() const { return at(0, methods_.size() + 1); }
  void sum_tile(const Tile& tile, Lanes* sums) const;
  void find_standard_errors(Run& run);
  const Lanes& divisor_of(size_t estimator, const Counts& counts);

  std::vector<const Method*> methods_;
  Provenance provenance_;
  const Program& h_;
  size_t functions_;
  bool with_errors_, with_mean_weight_;
  std::vector<std::unique_ptr<Weigher>> weighers_;
  std::vector<Lanes> values_, errors_;
  std::vector<const Lanes*> divisors_;
  Lanes weighed_{};
  std::vector<std::array<Influence, lane_count>> influences_;
};

}  // namespace salvage
