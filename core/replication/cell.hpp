#pragma once

#include "core/estimator/estimator.hpp"
#include "core/formula/program.hpp"
#include "core/scheme/scheme.hpp"
#include "salvage/batch.hpp"

namespace salvage {

/// A function h whose mean is estimated.
struct Integrand {
  std::string name;
  Expr formula;
  Truth truth{};
  BatchFunction::Evaluate
      batch{};  ///< if it is set, the formula is the column that BatchValues adds
};

/// What the user should hear of an h whose truth has been looked for.
std::vector<std::string> cautions_on(const Integrand& h, const Scheme& scheme, Planner& planner);

Program compile(const std::vector<Integrand>& integrands);

/// How a cell's work is cut up. That fixes the order of its sums, and so their last bits.
struct Partition {
  Layout layout = Layout::along;
  uint64_t block_size = 1;  ///< the replications in a leaf of the merge tree: a power of two
  size_t chunk_size = 0;    ///< the proposals in a tile of the `along` layout
};

/// One setting of a study: what each of its replications draws and estimates.
struct Cell {
  SchemePtr scheme{};
  uint64_t n = 1;
  std::vector<Integrand> integrands{};
  Estimators estimators{};
  bool coverage = false;
  uint64_t max_proposals = proposal_limit - 4096;
  bool count_limits = false;  ///< whether reaching max_proposals is counted, or an error
  std::optional<Partition> stored_partition{};
  /// For a run that is in no suite: max_proposals as its user writes it.
  std::string limit_option{};

  /// The Philox key: of the seed, the scheme's content and n, and of nothing else.
  [[nodiscard]] uint64_t key(uint64_t seed) const {
    return Digest(scheme->identity).add(n).add(seed).low;
  }

  [[nodiscard]] double expected_proposals() const {
    return std::min(real(n) * scheme->proposals_per_unit, real(max_proposals));
  }

  /// The stored one, if there is one. Like the key, it does not depend on the functions or the
  /// estimators.
  [[nodiscard]] Partition partition() const;
  [[nodiscard]] uint64_t block_size() const { return partition().block_size; }

  /// Adds an h that is the user's code.
  Integrand& add_batch_integrand(std::string name, BatchFunction::Evaluate function);

  /// The exact chance that a replication finishes within max_proposals; NaN if it is not known.
  [[nodiscard]] double finishing_chance() const;

  /// The scheme's, in the user's words.
  [[nodiscard]] std::string limit_advice() const;
  /// The error for a replication that reached max_proposals.
  [[nodiscard]] Error limit_error(uint64_t accepted) const;
};

/// The error for an estimate that is not finite, naming a point of the run where h is not.
Error not_finite_error(const Integrand& h, Run& run, const std::vector<std::string>& coordinates);

}  // namespace salvage
