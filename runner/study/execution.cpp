#include "runner/study/execution.hpp"

#include "core/replication/replicator.hpp"
#include "runner/io/console.hpp"

namespace salvage {

std::vector<MergeTree> empty_trees(const Study& study) {
  std::vector<MergeTree> trees;
  trees.reserve(study.cells.size());
  for (const StudyCell& cell : study.cells) trees.emplace_back(cell.block_size());
  return trees;
}

void announce_verdicts(const Study& study) {
  size_t said = 0;
  for (size_t c = 0; c < study.cells.size() && said < 20; ++c) {
    const StudyCell& cell = study.cells[c];
    if (cell.scheme->verdict.empty() || (c > 0 && study.cells[c - 1].setting == cell.setting))
      continue;
    note(fmt::format("{}: {}", study.label(c), cell.scheme->verdict));
    ++said;
  }
}

void announce_cost(double proposals, double nanoseconds, double lowest_acceptance) {
  const bool is_low = lowest_acceptance < 1e-3;
  if (!is_low && nanoseconds < 1e10) return;
  note(fmt::format(
      "{}expect about {:.2g} proposals, and roughly {}",
      is_low ? fmt::format("the acceptance rate is only {:.2g}: ", lowest_acceptance) : "",
      proposals, duration_text(nanoseconds * 1e-9)));
}

Job cell_job(const Study& study, size_t cell, uint64_t seed, MergeTree& tree, uint64_t end,
             Engine& engine, Progress* progress) {
  const auto make_runner = [&study, &engine, cell, seed, progress]() -> Job::Runner {
    const Watcher watcher = [&engine, progress,
                             cost = study.cells[cell].scheme->cost](uint64_t proposals) {
      if (progress != nullptr) progress->add(proposals, cost);
      engine.check_stop();
    };
    const auto replicator = std::make_shared<Replicator>(study.cells[cell], seed, watcher);
    return [&study, cell, replicator](uint64_t first, uint64_t count) {
      try {
        return replicator->run(first, count);
      } catch (const Error& error) {
        if (error.fault() == Fault::interrupted) throw;
        throw error.at(study.label(cell));
      }
    };
  };
  return {&tree, end, make_runner};
}

}  // namespace salvage
