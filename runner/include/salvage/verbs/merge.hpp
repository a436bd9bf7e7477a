#pragma once

#include "salvage/context.hpp"
#include "salvage/run_result.hpp"

namespace salvage {

struct MergeRequest {
  std::vector<std::string> folders;  ///< of every shard, in any order
  std::string out;
};

/// Joins the shards of a study into one run folder.
RunResult merge(const MergeRequest& request, const Context& context = {});

}  // namespace salvage
