#pragma once

#include "core/stats/tally.hpp"

namespace salvage {

/// The tallies of consecutive blocks, merged along one fixed binary tree over block numbers.
/// Floating point sums depend on their order, and this order depends on nothing but the blocks: not
/// on threads, shards or interruptions. Only the largest complete subtrees are kept, two a level at
/// most.
class MergeTree {
 public:
  struct Subtree {
    uint64_t first = 0;   ///< a multiple of `blocks`
    uint64_t blocks = 1;  ///< a power of two
    Tally tally{};
    friend bool operator==(const Subtree&, const Subtree&) = default;
  };

  explicit MergeTree(uint64_t block_size = 1, uint64_t first_block = 0)
      : block_size_(block_size), first_(first_block) {}

  /// Whether a subtree is well formed and starts where this tree ends.
  [[nodiscard]] bool can_append(const Subtree& subtree) const;
  void append(Subtree subtree);
  void append(const MergeTree& later);

  /// Forgets a last block that is not full, so that more replications can follow.
  void drop_partial_block();

  /// Adds the next replications to such a block. Its last bits then depend on where it was cut.
  void top_up(const Tally& next);

  [[nodiscard]] Tally total() const;
  [[nodiscard]] uint64_t block_size() const { return block_size_; }
  [[nodiscard]] uint64_t first_block() const { return first_; }
  [[nodiscard]] uint64_t end_block() const;
  /// One past the number of the last replication that it holds.
  [[nodiscard]] uint64_t end_replication() const;
  [[nodiscard]] const std::vector<Subtree>& subtrees() const { return subtrees_; }

  friend bool operator==(const MergeTree&, const MergeTree&) = default;

 private:
  [[nodiscard]] bool is_full(const Subtree& subtree) const {
    return subtree.tally.replications == subtree.blocks * block_size_;
  }

  uint64_t block_size_, first_;
  std::vector<Subtree> subtrees_;
};

}  // namespace salvage
