#pragma once

#include "core/envelope/found_envelope.hpp"

namespace salvage {

/// A target under M times a proposal, ready to draw from.
struct Envelope : FoundEnvelope {
  /// It is an error if there is no bound, or if the one given is too small.
  Envelope(FoundEnvelope found, Planner& planner, std::optional<double> given_log_bound = {});

  double log_bound;  ///< the one in use: the user's, or else the one found
  SamplerPtr sampler;
  Expr weight;              ///< w, as a formula of the sampler's columns
  double acceptance_rate;   ///< exact, or NaN if the target's integral is not known
  double rough_acceptance;  ///< the exact rate, or else an estimate from pilot draws
};

}  // namespace salvage
