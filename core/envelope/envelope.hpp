#pragma once

#include "core/envelope/found_envelope.hpp"
#include "core/formula/program.hpp"

namespace salvage {

/// A target under M times a proposal, ready to draw from.
struct Envelope : FoundEnvelope {
  /// It is an error if there is no bound, or if the one given is too small.
  Envelope(FoundEnvelope found, Planner& planner, std::optional<double> given_log_bound = {});

  /// Hands on batches of draws that are the same in every run, each w within [0, 1], for as long as
  /// `take` returns true.
  void for_pilot_draws(
      Planner& planner,
      const std::function<bool(double* const* columns, const double* w)>& take) const;

  /// The standard deviation of w over its mean, from pilot draws; NaN unless they can be far more
  /// than a run of so many proposals has.
  [[nodiscard]] double spread_of_w(double proposals, Planner& planner) const;

  double log_bound;  ///< the one in use: the user's, or else the one found
  SamplerPtr sampler;
  size_t columns;             ///< of the sampler's that a run keeps. One more may serve w alone.
  Program weight;             ///< w, from the sampler's columns
  double work_each;           ///< of a draw with its w
  bool w_is_rounded = false;  ///< in a blur, for all that the sampler can do
  double acceptance_rate;     ///< exact, or NaN if the target's integral is not known
  double rough_acceptance;    ///< the exact rate, or else an estimate from pilot draws
  /// Empty, unless that estimate rests on too few draws to mean anything.
  std::string unmeasured;
  std::vector<std::string> warnings;
};

}  // namespace salvage
