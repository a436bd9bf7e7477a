#pragma once

#include "core/replication/cell.hpp"
#include "runner/engine/engine.hpp"
#include "runner/suite/suite.hpp"

namespace salvage {

/// A cell, and where it stands in its suite.
struct StudyCell : Cell {
  size_t experiment = 0;
  size_t setting = 0;  ///< cells that differ only in n share it
  std::vector<double> params{};
  /// Per integrand: as Truth::infinite_moment, for w times h.
  std::vector<int> infinite_weighted_moments{};
  double exact_finishing = unknown;  ///< where limits are counted: the chance of not reaching one
};

/// A suite with every bound found and every truth computed.
struct Study {
  Suite suite;
  std::vector<StudyCell> cells;

  /// Of the numbers that planning found, on which the bits of a run rest. It can differ between
  /// machines, if their C libraries round differently.
  [[nodiscard]] Digest fingerprint() const;

  /// "a = 2.5, b = 1", or nothing if the experiment has no params.
  [[nodiscard]] std::string params_text(const StudyCell& cell) const;
  /// "cell 3 (gamma, a = 2.5, n = 10)", for messages.
  [[nodiscard]] std::string label(size_t cell) const;
};

Study plan_study(Suite suite, Engine& engine);

/// The limit on proposals that `keys` give, or else one that n acceptances will not reach by
/// chance. A run that cannot expect to finish within it is refused, unless limits are to be
/// counted.
void set_limit(Cell& cell, const Value& keys);

}  // namespace salvage
