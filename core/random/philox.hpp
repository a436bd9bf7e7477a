#pragma once

#include "core/simd/lanes.hpp"
#include "salvage/stream.hpp"

namespace salvage {

/// A Philox counter is (proposal + sub-counter x 2^40, replication).
inline constexpr unsigned proposal_bits = 40;
inline constexpr uint64_t proposal_limit = uint64_t{1} << proposal_bits;

/// How a row of eight lanes is filled.
enum class Layout {
  across,  ///< the same proposal of eight consecutive replications
  along    ///< eight consecutive proposals of one replication
};

/// Which proposals a batch holds. Their random numbers depend on nothing else.
struct Positions {
  uint64_t key = 0;
  uint64_t replication = 0;  ///< of position 0
  uint64_t proposal = 0;     ///< of position 0
  Layout layout = Layout::along;
  size_t count = 0;
  const uint64_t* subset = nullptr;  ///< entry j is position subset[j]; null means j

  [[nodiscard]] uint64_t position(size_t j) const { return subset != nullptr ? subset[j] : j; }
  [[nodiscard]] size_t lane_of(size_t j) const {
    return layout == Layout::across ? position(j) % lane_count : 0;
  }
  [[nodiscard]] uint64_t proposal_of(size_t j) const {
    return proposal + (layout == Layout::across ? position(j) / lane_count : position(j));
  }

  /// As many as a batch holds, from entry `start` on, which begins a row. Not for a subset.
  [[nodiscard]] Positions batch_from(size_t start) const {
    return {key, replication, proposal_of(start), layout, std::min(batch_size, count - start)};
  }

  /// The blocks of entry j from `sub_counter` on, for scalar samplers.
  [[nodiscard]] Stream stream(size_t j, uint32_t sub_counter) const {
    return {key, replication + lane_of(j), proposal_of(j) + sub_counter * proposal_limit,
            proposal_limit};
  }
};

/// Some entries of a batch, packed together: those that a sampler must try again, say.
class Subset {
 public:
  void add(const Positions& whole, size_t j) {
    entries_[size_] = j;
    positions_[size_++] = whole.position(j);
  }
  void clear() { size_ = 0; }
  [[nodiscard]] size_t size() const { return size_; }
  /// Where the k-th of them is in the whole batch.
  [[nodiscard]] size_t entry(size_t k) const { return entries_[k]; }

  [[nodiscard]] Positions of(Positions whole) {
    std::fill_n(&positions_[size_], lane_count, 0);
    whole.count = size_;
    whole.subset = positions_.data();
    return whole;
  }

 private:
  std::array<size_t, batch_size> entries_;
  std::array<uint64_t, batch_size + lane_count> positions_;
  size_t size_ = 0;
};

/// Both uniforms of one block of each position of a batch: what stream(j, sub_counter) would give
/// first.
void fill_uniforms(const Positions& at, uint32_t sub_counter, double* first, double* second);

}  // namespace salvage
