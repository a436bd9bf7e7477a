#pragma once

#include "runner/call/call.hpp"
#include "runner/study/plan.hpp"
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
  std::vector<std::string> cautions{};  ///< on its functions, if it has just been planned
};

/// A suite with every bound found and every truth computed.
struct Study {
  Suite suite;
  std::vector<StudyCell> cells{};
  std::shared_ptr<Findings> findings{};  ///< null unless its plan is to be stored, or it is large
  std::string fingerprint{};             ///< as in its plan
  bool is_replanned = false;

  /// It must have findings.
  [[nodiscard]] Plan plan() const;

  /// A cell that can draw. In a large study the others have only the outline of their scheme.
  [[nodiscard]] std::shared_ptr<const StudyCell> whole_cell(size_t cell, Call& call) const;

  /// Of its keys, block sizes, acceptance rates and truths, and of the CPU's arithmetic.
  [[nodiscard]] std::string fresh_fingerprint() const;

  /// "a = 2.5, b = 1", or nothing if the experiment has no params.
  [[nodiscard]] std::string params_text(const StudyCell& cell) const;
  /// "cell 3 (gamma, a = 2.5, n = 10)", for messages.
  [[nodiscard]] std::string label(size_t cell) const;
};

/// Whatever the plan holds is taken from it, and whatever it lacks is searched for and added.
Study plan_study(Suite suite, Call& call, const std::optional<Plan>& plan = {});

}  // namespace salvage
