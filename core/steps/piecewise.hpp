#pragma once

#include "core/density/blur.hpp"

namespace salvage {

/// A step function above a density in one dimension. Interval arithmetic proves each step's height.
struct Piecewise {
  /// Cuts until the steps hold little more than the density does. If they cannot, that is an error
  /// with the reason.
  static Piecewise above(const Distribution& target, Planner& planner);

  struct Step {
    Axis cell;
    double log_height, log_mass;
  };

  [[nodiscard]] double share_of(const Step& step) const {
    return std::exp(step.log_mass - log_mass);
  }
  /// 1 / g, where g is the step function over its mass.
  [[nodiscard]] double inverse_density(const Step& step) const {
    return std::exp(log_mass - step.log_height);
  }

  /// Its columns are x and 1 / g(x).
  [[nodiscard]] SamplerPtr sampler() const;
  /// The same draws, with the number that is given for each step in place of 1 / g.
  [[nodiscard]] SamplerPtr sampler(const std::vector<double>& by_step) const;
  /// f/g as a formula of x and 1 / g.
  static LogForm ratio(LogForm density);
  /// The slivers that hold at least this share of the mass.
  [[nodiscard]] std::vector<Blur> blurs(double least_share) const;
  /// Of g, which is close to the target.
  [[nodiscard]] double quantile(double p) const;

  std::vector<Step> steps;  ///< from left to right
  double log_mass = 0;      ///< which is the bound M
  /// Steps of no width stand for the mass beside a pole or beyond the last double, by
  /// extrapolation.
  bool has_slivers = false;

  void fields(Fields& field);
};

/// Any density in one dimension, drawn by rejection from its steps.
Distribution with_step_sampler(Distribution distribution);

}  // namespace salvage
