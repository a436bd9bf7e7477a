#pragma once

#include "core/stats/paired_moments.hpp"

namespace salvage {

/// All that is kept of a set of replications. Tallies merge with +=.
struct Tally {
  struct Output {
    PairedMoments moments;
    uint64_t intervals = 0;  ///< replications that gave an interval
    uint64_t covered = 0;    ///< those whose interval held the truth
    friend bool operator==(const Output&, const Output&) = default;
  };

  uint64_t replications = 0;
  uint64_t completed = 0;  ///< those that did not reach a limit; the moments are of these
  uint64_t proposals = 0;
  uint64_t accepted = 0;
  std::vector<Output> outputs{};

  Tally& operator+=(const Tally& other) {
    replications += other.replications;
    completed += other.completed;
    proposals += other.proposals;
    accepted += other.accepted;
    outputs.resize(std::max(outputs.size(), other.outputs.size()));
    for (size_t k = 0; k < other.outputs.size(); ++k) {
      outputs[k].moments += other.outputs[k].moments;
      outputs[k].intervals += other.outputs[k].intervals;
      outputs[k].covered += other.outputs[k].covered;
    }
    return *this;
  }

  friend bool operator==(const Tally&, const Tally&) = default;
};

}  // namespace salvage
