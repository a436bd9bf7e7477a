#pragma once

#include <memory>

#include "salvage/cluster.hpp"

namespace salvage::cli {

/// How many ranks an MPI launcher has started, as its environment says; 1 without one.
size_t launched_ranks();

/// Starts MPI, for as long as the result lives. In a build without MPI this is an error.
std::unique_ptr<Cluster> join_cluster();

}  // namespace salvage::cli
