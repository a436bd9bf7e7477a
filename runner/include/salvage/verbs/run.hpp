#pragma once

#include "salvage/cluster.hpp"
#include "salvage/run_result.hpp"
#include "salvage/suite.hpp"

namespace salvage {

/// One of several parts of a study, which merge() joins.
struct Shard {
  std::uint64_t number, of;  ///< the number counts from 1
};
inline constexpr std::uint64_t max_shards = 1'000'000;

struct RunRequest {
  SuiteSource suite{};
  std::optional<std::uint64_t>
      seed{};  ///< by default the suite's or the folder's, or one is picked
  std::optional<std::uint64_t> replications{};  ///< per cell; with a precision, the cap
  /// Each cell runs until the standard error of its mse is this share of it.
  std::optional<double> precision{};
  std::optional<std::string> out{};  ///< a folder to save the run in; the same request resumes it
  std::optional<Shard> shard{};
  Cluster* cluster = nullptr;  ///< whose rank 0 this is, while the others serve()
};

/// Runs a study.
RunResult run(const RunRequest& request, const Context& context = {});

}  // namespace salvage
