#include "runner/engine/merge_tree.hpp"

#include <bit>

namespace salvage {

bool MergeTree::can_append(const Subtree& subtree) const {
  const bool is_partial_block = subtree.blocks == 1 && subtree.tally.replications < block_size_;
  return subtree.first == end_block() && std::has_single_bit(subtree.blocks) &&
         subtree.first % subtree.blocks == 0 && (is_full(subtree) || is_partial_block) &&
         (subtrees_.empty() || is_full(subtrees_.back()));
}

void MergeTree::append(Subtree subtree) {
  if (!can_append(subtree)) throw std::logic_error("blocks were merged out of order");
  while (!subtrees_.empty() && is_full(subtree) && subtrees_.back().blocks == subtree.blocks &&
         subtrees_.back().first % (2 * subtree.blocks) == 0) {
    Subtree parent = std::move(subtrees_.back());
    subtrees_.pop_back();
    parent.blocks *= 2;
    parent.tally += subtree.tally;
    subtree = std::move(parent);
  }
  subtrees_.push_back(std::move(subtree));
}

void MergeTree::append(const MergeTree& later) {
  for (const Subtree& subtree : later.subtrees_) append(subtree);
}

void MergeTree::drop_partial_block() {
  if (!subtrees_.empty() && !is_full(subtrees_.back())) subtrees_.pop_back();
}

void MergeTree::top_up(const Tally& next) {
  Subtree last = std::move(subtrees_.back());
  subtrees_.pop_back();
  last.tally += next;
  append(std::move(last));
}

Tally MergeTree::total() const {
  Tally total;
  for (const Subtree& subtree : subtrees_) total += subtree.tally;
  return total;
}

uint64_t MergeTree::end_block() const {
  return subtrees_.empty() ? first_ : subtrees_.back().first + subtrees_.back().blocks;
}

uint64_t MergeTree::end_replication() const {
  if (subtrees_.empty()) return first_ * block_size_;
  return subtrees_.back().first * block_size_ + subtrees_.back().tally.replications;
}

}  // namespace salvage
