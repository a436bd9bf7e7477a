#pragma once

#include "core/envelope/bound.hpp"

namespace salvage {

/// A target under M times a proposal, checked and ready to draw from.
struct Envelope {
  Distribution target{};
  Distribution proposal{};
  Bound bound{};
  double log_bound = unknown;  ///< the one in use: the user's, or else the one found

  SamplerPtr sampler{};
  Expr weight{};                      ///< w, as a formula of the sampler's columns
  double acceptance_rate = unknown;   ///< exact, or NaN if the target's integral is not known
  double rough_acceptance = unknown;  ///< the exact rate, or else an estimate from pilot draws
};

/// Finds the bound, or checks `log_bound` against it. A pair that has none is an error.
Envelope make_envelope(Distribution target, Distribution proposal,
                       std::optional<double> log_bound = {});

/// The distribution that the syntax names, with its integral computed.
Distribution make_target(const Syntax& syntax, const Scope& scope);

}  // namespace salvage
