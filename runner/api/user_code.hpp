#pragma once

#include "core/base/common.hpp"
#include "salvage/replicate.hpp"

namespace salvage {

/// Calls into the user's code for the replication with this index from 0.
template <class Action>
auto in_replication(uint64_t index, const Action& action) {
  try {
    return action();
  } catch (const std::exception& error) {
    throw ReplicationError(index + 1, error.what());
  } catch (...) {
    throw ReplicationError(index + 1, "an exception that is no std::exception");
  }
}

inline void check(const RunOptions& options) {
  if (options.replications == 0)
    throw bad_input("RunOptions::replications is 0", "ask for at least one");
}

}  // namespace salvage
