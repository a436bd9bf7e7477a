#pragma once

#include "core/fit/fitted_mixture.hpp"
#include "salvage/batch.hpp"

namespace salvage {

/// The proposal of a scheme that calls the user's code: a formula, or more code.
class PointSource {
 public:
  /// Its density must integrate to 1.
  PointSource(const Distribution& formula, Planner& planner);
  PointSource(const FittedMixture& fitted, Planner& planner);
  /// Code with a quantile function.
  PointSource(const Box& limits, double its_log_mass);
  /// Code that is drawn by rejection from this mixture.
  PointSource(const FittedMixture& above, const Box& limits, double its_log_mass, Planner& planner);

  /// Writes the points at these positions, the log density of each, and the uniform for its flag.
  void draw(const Positions& at, double* const* z, double* log_densities, double* u) const;
  [[nodiscard]] std::vector<double> log_densities(const Points& points) const;

  Box support;
  std::vector<std::string> variables{};
  std::string text = "a function";
  Digest identity{};
  double log_mass = 0;  ///< NaN if it is not known

  /// Of code, to be set before any draw. A copy may have another way to call the same functions.
  BatchFunction::Evaluate log_density, quantile;

 private:
  void draw_from_sampler(const Positions& at, double* const* z, double* log_sampled,
                         double* u) const;
  void draw_by_quantile(const Positions& at, double* x, double* log_densities, double* u) const;
  void draw_by_rejection(const Positions& at, double* const* z, double* log_densities) const;

  SamplerPtr sampler_;
  ColumnFunction log_sampled_;  // it holds only where the sampler reaches
  Program log_anywhere_;
  std::shared_ptr<const FittedMixture> above_;
};

}  // namespace salvage
