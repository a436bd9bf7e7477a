#pragma once

#include "core/simd/lanes.hpp"

namespace salvage {

/// Walker's alias method. Unlike Boost's, it works from one given uniform and hands back what it
/// has not used of it.
class AliasTable {
 public:
  /// The weights need not sum to 1.
  explicit AliasTable(const std::vector<double>& weights);

  /// Of a batch at most, in whole rows. Each rest is uniform on [0, 1], and independent of its
  /// index.
  struct Picks {
    alignas(64) std::array<uint64_t, batch_size> indices;
    alignas(64) std::array<double, batch_size> rests;
  };
  [[nodiscard]] Picks pick(const double* u, size_t count) const;

 private:
  // Each has where it is cut, the stretch of each side, and the bits of their two indices.
  std::vector<Quad> buckets_;
};

}  // namespace salvage
