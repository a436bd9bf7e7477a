#pragma once

#include "core/envelope/bound.hpp"
#include "core/family/catalogue.hpp"
#include "core/steps/piecewise.hpp"

namespace salvage {

using NamedValues = std::vector<std::pair<std::string, double>>;

/// A target under M times a proposal.
struct Envelope {
  Distribution target{};
  /// For a built envelope this has a text and an identity only, and `steps` has the rest.
  Distribution proposal{};
  std::shared_ptr<const Piecewise> steps{};
  NamedValues tuned{};
  Bound bound{};
  std::string remedy{};  ///< what would work, if there is no bound

  // Set by ready().
  double log_bound = unknown;  ///< the one in use: the user's, or else the one found
  SamplerPtr sampler{};
  Expr weight{};                      ///< w, as a formula of the sampler's columns
  double acceptance_rate = unknown;   ///< exact, or NaN if the target's integral is not known
  double rough_acceptance = unknown;  ///< the exact rate, or else an estimate from pilot draws
};

/// Finds the bound, or why there is none. Each ? in the proposal is tuned first, and with no
/// proposal one is built.
Envelope find_envelope(Distribution target, const std::optional<Syntax>& proposal,
                       const Scope& scope);

/// The envelope, fit to draw from. It is an error if it has no bound, or `log_bound` is too small.
Envelope ready(Envelope envelope, std::optional<double> log_bound = {});

}  // namespace salvage
