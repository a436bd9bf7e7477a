#pragma once

#include "core/random/philox.hpp"

// All that schemes and estimators know of each other.

namespace salvage {

/// How the flags of a run come about. With an estimator, it picks a method from the table in
/// estimator.cpp.
enum class Design {
  stopped,  ///< independent flags, each 1 with probability w, until the n-th acceptance
  thinned,  ///< the same flags, on a number of points fixed beforehand
  chain     ///< the moves of an independence Metropolis chain
};

/// What an estimator may need of a run.
enum class Need {
  flags,
  rate,          ///< a single, known acceptance rate
  conditioning,  ///< proposals that do not give the flags away
  w
};

/// What a run's draws can support.
struct Provenance {
  Design design = Design::stopped;
  double acceptance_rate = unknown;
  size_t ratio_column = 0;              ///< of a chain: the column that holds log f/g
  std::map<Need, std::string> lacks{};  ///< each with the reason, for messages

  [[nodiscard]] bool has(Need need) const { return !lacks.contains(need); }
  /// Whether the draws could be taken for the log of a plain rejection sampler.
  [[nodiscard]] bool is_plain() const {
    return design == Design::stopped && has(Need::conditioning);
  }
};

inline constexpr size_t max_columns = 66;

/// Columns of draws, each with room for whole rows.
struct Draws {
  std::array<double*, max_columns> z;
  size_t columns;
  double* w;
  double* accepted;  ///< 0 or 1

  /// The first `count` + 2 of `storage`, from entry `offset` on.
  Draws(double* const* storage, size_t count, size_t offset = 0)
      : columns(count), w(storage[count] + offset), accepted(storage[count + 1] + offset) {
    for (size_t i = 0; i < count; ++i) z[i] = storage[i] + offset;
  }

  [[nodiscard]] std::vector<double> point(size_t j, size_t dimension) const {
    std::vector<double> coordinates;
    for (size_t i = 0; i < dimension; ++i) coordinates.push_back(z[i][j]);
    return coordinates;
  }
};

}  // namespace salvage
