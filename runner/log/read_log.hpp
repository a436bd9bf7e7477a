#pragma once

#include "core/log/sampler_log.hpp"
#include "core/replication/cell.hpp"
#include "runner/call/call.hpp"
#include "runner/log/log_table.hpp"

namespace salvage {

/// The most values that are kept of a log: its rows times the columns in use. They take 8 bytes
/// each.
inline constexpr size_t max_log_values = 100'000'000;

struct ReadLog {
  SamplerLog log;
  std::vector<Integrand> integrands;
  std::vector<std::string> columns;  ///< that they use
};

/// Reads the columns that a request names.
ReadLog read_log(LogTable& table, const RecycleRequest& request, Call& call);

}  // namespace salvage
