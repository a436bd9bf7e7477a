#include "runner/study/goal.hpp"

#include <bit>

#include "runner/study/results.hpp"

namespace salvage {
namespace {

// Precision is judged only at the powers of two from here on, so where a cell stops does not depend
// on how its work was cut up.
constexpr uint64_t first_decision = 1024;

}  // namespace

// Shards take equal runs of blocks. The cuts move from cell to cell, so that cells of few blocks do
// not all fall to one shard.
uint64_t Goal::shard_start(const Study& study, size_t cell, uint64_t number) const {
  const uint64_t blocks = divide_up(replications, study.cells[cell].block_size());
  return blocks / shards * number + (blocks % shards * number + cell % shards) / shards;
}

std::vector<MergeTree> Goal::empty_trees(const Study& study) const {
  std::vector<MergeTree> trees;
  for (size_t cell = 0; cell < study.cells.size(); ++cell) {
    trees.emplace_back(study.cells[cell].block_size(), shard_start(study, cell, shard - 1));
  }
  return trees;
}

bool Goal::is_precise(const Study& study, size_t cell, const MergeTree& tree) const {
  const std::vector<ResultRow> rows = score_cell(study, cell, tree.total());
  return std::all_of(rows.begin(), rows.end(), [&](const ResultRow& row) {
    return row.has(Flag::heavy_tail) || row.score.relative_error <= *precision;
  });
}

uint64_t Goal::next_end(const Study& study, size_t cell, const MergeTree& tree) const {
  const uint64_t done = tree.end_replication();
  if (!precision)
    return std::max(done, std::min(replications, shard_start(study, cell, shard) *
                                                     study.cells[cell].block_size()));
  if (done >= replications ||
      (done >= first_decision && std::has_single_bit(done) && is_precise(study, cell, tree)))
    return done;
  return std::min(replications, std::max(first_decision, std::bit_ceil(done + 1)));
}

}  // namespace salvage
