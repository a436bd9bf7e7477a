#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// The ranks of an MPI job. Every rank must make the same calls, from its main thread.
class Cluster {
 public:
  virtual ~Cluster() = default;

  /// Returns the message of rank 0.
  virtual std::string broadcast(std::string message) = 0;
  /// On rank 0 it returns every rank's message, in order.
  virtual std::vector<std::string> gather(const std::string& message) = 0;

  size_t rank = 0, size = 1;
};

}  // namespace salvage
