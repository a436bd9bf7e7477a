#pragma once

#include "command.hpp"
#include "salvage/cluster.hpp"

namespace salvage::cli {

/// The ranks that share this run. It is null where there is no launcher, MPI is turned off, or not
/// every rank has been given the same run: this process then works alone.
std::unique_ptr<Cluster> cluster_for(const Given& given);

}  // namespace salvage::cli
