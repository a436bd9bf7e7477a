#pragma once

#include "core/random/philox.hpp"

// All that schemes and estimators know of each other.

namespace salvage {

/// How the flags of a run come about. It decides what an estimator may condition on.
enum class Design {
  stopped,  ///< independent flags, each 1 with probability w, until the n-th acceptance
  thinned,  ///< the same flags, on a number of points fixed beforehand
  chain     ///< the moves of an independence Metropolis chain
};

/// What a run's draws can support. A reason that is not empty says why something cannot be had.
struct Provenance {
  Design design = Design::stopped;
  double acceptance_rate = unknown;
  size_t ratio_column = 0;        ///< of a chain: the column that holds log f/g
  std::string no_rate{};          ///< there is no single, known acceptance rate
  std::string no_w{};             ///< w is not known
  std::string no_flags{};         ///< the flags are not known
  std::string no_conditioning{};  ///< the proposals themselves give the flags away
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
