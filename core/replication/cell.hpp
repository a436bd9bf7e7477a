#pragma once

#include "core/estimator/estimator.hpp"
#include "core/formula/program.hpp"
#include "core/scheme/scheme.hpp"

namespace salvage {

/// A function h whose mean is estimated.
struct Integrand {
  std::string name;
  Expr formula;
  Truth truth{};
};

Program compile(const std::vector<Integrand>& integrands);

/// One setting of a study: what each of its replications draws and estimates.
struct Cell {
  SchemePtr scheme{};
  uint64_t n = 1;
  std::vector<Integrand> integrands{};
  Estimators estimators{};
  bool coverage = false;
  uint64_t max_proposals = proposal_limit - 4096;
  bool count_limits = false;  ///< whether reaching max_proposals is counted, or an error

  /// The Philox key: of the seed, the scheme's content and n, and of nothing else.
  [[nodiscard]] uint64_t key(uint64_t seed) const {
    return Digest(scheme->identity).add(n).add(seed).low;
  }

  [[nodiscard]] double expected_proposals() const {
    return std::min(real(n) * scheme->proposals_per_unit, real(max_proposals));
  }

  /// How many replications make one leaf of the merge tree: a power of two, worth about half a
  /// millisecond. Like the key, it does not depend on the functions or the estimators.
  [[nodiscard]] uint64_t block_size() const;

  [[nodiscard]] Layout layout() const;

  /// The exact chance that a replication finishes within max_proposals; NaN if it is not known.
  [[nodiscard]] double finishing_chance() const;

  /// The error for a replication that reached max_proposals.
  [[nodiscard]] Error limit_error(uint64_t accepted) const;
};

/// The error for an estimate that is not finite, naming a point of the run where h is not.
Error not_finite_error(const Integrand& h, Run& run, size_t dimension);

}  // namespace salvage
