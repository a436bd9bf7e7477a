#pragma once

#include "core/envelope/envelope.hpp"
#include "core/estimator/run.hpp"
#include "runner/report/chart.hpp"

namespace salvage {

/// Some proposals, kept for a picture. Only the first two coordinates are.
struct PicturedDraws {
  struct Draw {
    double x, y, w;
    bool accepted;
  };
  std::vector<Draw> draws;

  /// Adds the first `count` of some columns, until it holds `limit` draws.
  void add(const double* const* z, size_t dimension, const double* w, const double* accepted,
           size_t count, size_t limit);
};

/// The picture from the textbooks: the target under its envelope, with accepted and rejected
/// points. An intensity is drawn as it is, and a density scaled to integrate to 1.
Chart envelope_chart(const Envelope& envelope, const PicturedDraws& sample, bool is_intensity,
                     Planner& planner);

/// Accepted and rejected points in the first two coordinates.
Chart plane_chart(const PicturedDraws& sample, const std::vector<std::string>& coordinates);

/// The accepted values against the target's density.
Chart histogram_chart(const Distribution& target, const PicturedDraws& sample, Planner& planner);

/// f/g with its supremum, if it has one. In several dimensions, along x1 through the maximum. The
/// envelope must have a proposal.
Chart ratio_chart(const FoundEnvelope& envelope, Planner& planner);

}  // namespace salvage
