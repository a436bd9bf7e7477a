#pragma once

#include "core/envelope/bound.hpp"
#include "core/steps/piecewise.hpp"

namespace salvage {

struct FittedMixture;
struct Tiling;

/// The g of an envelope. A new kind of envelope is a new kind of this, and a branch of
/// find_envelope().
class Proposal {
 public:
  using PointFunction = std::function<double(std::span<const double>)>;

  virtual ~Proposal() = default;

  /// Its first columns are the point. Any others are for ratio().
  [[nodiscard]] virtual SamplerPtr sampler(Planner& planner) const = 0;
  /// f/g, as a formula of the sampler's columns.
  [[nodiscard]] virtual LogForm ratio(const Distribution& target) const = 0;

  /// The distribution that it is, unless it was built.
  [[nodiscard]] virtual const Distribution* named() const { return nullptr; }
  /// The step function that it is, if it is one.
  [[nodiscard]] virtual const Piecewise* steps() const { return nullptr; }

  /// log g, and log f/g where g is positive, for pictures. One built in several dimensions has
  /// neither.
  [[nodiscard]] virtual PointFunction log_density() const { return {}; }
  [[nodiscard]] virtual PointFunction log_ratio_at(const Distribution& /*target*/) const {
    return {};
  }

  std::string text;
  Digest identity;
  Box support;
  std::vector<Blur> blurs;
  /// It was made to fit the target: it brings its own bound, and w is seldom small.
  bool is_built = false;
  bool has_column_for_w = false;  ///< the last of its sampler's, which a run need not keep
  bool is_searched = false;       ///< its bound was, so it may be raised
};

using ProposalPtr = std::shared_ptr<const Proposal>;

/// A distribution whose density integrates to 1.
ProposalPtr named_proposal(Distribution distribution);

ProposalPtr step_proposal(Piecewise steps, const Box& support);
/// What the steps prove.
Bound bound_of(const Piecewise& steps);

ProposalPtr tiled_proposal(Tiling tiling, const Box& support);
Bound bound_of(const Tiling& tiling, const Box& support);

ProposalPtr fitted_proposal(const FittedMixture& fitted);
Bound bound_of(const FittedMixture& fitted);

}  // namespace salvage
