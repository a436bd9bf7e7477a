#pragma once

#include "core/estimator/tile_list.hpp"
#include "core/replication/cell.hpp"
#include "runner/io/table_reader.hpp"
#include "runner/suite/value.hpp"

namespace salvage {

/// The most values that are kept of a log: its rows times the columns in use. They take 8 bytes
/// each.
inline constexpr size_t max_log_values = 100'000'000;

/// The checked log of a user's own sampler.
struct SamplerLog {
  /// `options` are those of `salvage recycle`.
  SamplerLog(TableReader& table, const Value& options);

  TileList run;
  Provenance provenance;
  std::vector<Integrand> integrands;
  size_t dimension = 0;         ///< how many columns they use
  double acceptance = unknown;  ///< the share of rows accepted, or without flags the mean of w
  std::vector<std::string> warnings;
};

}  // namespace salvage
