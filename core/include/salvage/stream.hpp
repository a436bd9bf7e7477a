#pragma once

#include <array>
#include <cstdint>

namespace salvage {

/// The Philox4x32-10 stream of one replication. It is a uniform random bit generator, so it drives
/// the distributions of Boost.Random and of <random>.
class Stream {
 public:
  using result_type = std::uint64_t;

  /// Reads the blocks with counters (first, replication), (first + stride, replication), ...
  Stream(std::uint64_t key, std::uint64_t replication, std::uint64_t first = 0,
         std::uint64_t stride = 1)
      : key_(key), replication_(replication), next_(first), stride_(stride), first_(first) {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }

  result_type operator()() {
    if (used_ == block_.size()) refill();
    return block_[used_++];
  }

  /// Uniform on (0, 1), never 0 or 1.
  double uniform() { return to_uniform((*this)()); }

  /// The midpoints (k + 1/2) / 2^52: symmetric about 1/2, so that 1 - u is exact.
  static double to_uniform(std::uint64_t bits) {
    return (static_cast<double>(bits >> 12U) + 0.5) * 0x1p-52;
  }

 private:
  void refill();

  std::uint64_t key_, replication_, next_, stride_, first_;
  std::array<std::uint64_t, 2> block_{};
  std::size_t used_ = 2;
  bool started_ = false;
};

}  // namespace salvage
