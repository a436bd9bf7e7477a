#pragma once

#include <string>
#include <vector>

#include "salvage/context.hpp"

namespace salvage {

/// Processes that share the work of run(), such as the ranks of an MPI job. Its functions are
/// called on the calling thread only.
class Cluster {
 public:
  virtual ~Cluster() = default;

  /// Returns the message of rank 0.
  virtual std::string broadcast(std::string message) = 0;
  /// On rank 0 it returns every rank's message, in order.
  virtual std::vector<std::string> gather(const std::string& message) = 0;

  std::size_t rank = 0, size = 1;
};

/// On every rank but 0: works for rank 0's calls of run(), until it is dismissed.
void serve(Cluster& cluster, const Context& context = {});

/// On rank 0, when it has no more work, also after an error.
void dismiss(Cluster& cluster);

}  // namespace salvage
