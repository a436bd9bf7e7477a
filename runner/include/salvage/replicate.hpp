#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "salvage/error.hpp"
#include "salvage/moments.hpp"
#include "salvage/stream.hpp"

namespace salvage {

struct RunOptions {
  std::uint64_t seed = 0;
  std::uint64_t replications = 10'000;
  std::size_t threads = 0;  ///< 0 stands for every core. Results do not depend on it
};

/// A function of the user's has thrown. std::rethrow_if_nested gives its own exception.
class ReplicationError : public std::runtime_error, public std::nested_exception {
 public:
  ReplicationError(std::uint64_t replication, const std::string& cause)
      : std::runtime_error("replication " + std::to_string(replication) + ": " + cause),
        replication_(replication) {}

  /// It counts from 1.
  [[nodiscard]] std::uint64_t replication() const noexcept { return replication_; }

 private:
  std::uint64_t replication_;
};

/// Calls `function` once per replication, on several threads at once, each time with that
/// replication's own stream and `outputs` numbers to fill. Returns the moments of each output.
std::vector<Moments> replicate(const RunOptions& options, std::size_t outputs,
                               const std::function<void(Stream&, std::span<double>)>& function);

/// The same for one output.
Moments replicate(const RunOptions& options, const std::function<double(Stream&)>& function);

/// The stream that replicate() gives to one replication, to run it again alone. It counts from 1.
Stream stream_of(std::uint64_t seed, std::uint64_t replication);

}  // namespace salvage
