#pragma once

#include <memory>

#include "salvage/cluster.hpp"

namespace salvage::cli {

bool has_mpi();

/// Whether the environment is that of a launcher which our MPI can start under.
bool knows_the_launcher();

/// Starts MPI, for as long as the result lives. In a build without MPI it is null.
std::unique_ptr<Cluster> start_mpi();

}  // namespace salvage::cli
