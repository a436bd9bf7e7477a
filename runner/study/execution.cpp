#include "runner/study/execution.hpp"

#include "core/base/text.hpp"
#include "core/replication/replicator.hpp"
#include "runner/cluster/ranks.hpp"
#include "runner/io/console.hpp"

namespace salvage {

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

Job Execution::job(size_t cell, MergeTree& tree, uint64_t end, Progress* progress) const {
  const auto make_runner = [this, cell, progress]() -> Job::Runner {
    const Watcher watcher = [this, progress,
                             work_each = study.cells[cell].scheme->work_each](uint64_t proposals) {
      if (progress != nullptr) progress->add(proposals, work_each);
      engine.check_stop();
    };
    const auto replicator = std::make_shared<Replicator>(study.cells[cell], seed, watcher);
    return [this, cell, replicator](uint64_t first, uint64_t count) {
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

void Execution::advance(std::vector<MergeTree>& trees, const std::vector<uint64_t>& ends) const {
  double work = 0;
  double proposals = 0;
  double lowest_acceptance = 1;
  for (size_t c = 0; c < trees.size(); ++c) {
    const uint64_t missing = ends[c] - trees[c].end_replication();
    work += expected_work(study.cells[c], missing);
    proposals += study.cells[c].expected_proposals() * real(missing);
    if (missing > 0)
      lowest_acceptance = std::min(lowest_acceptance, study.cells[c].scheme->rough_acceptance());
  }
  announce_cost(proposals, work / real(engine.threads() * (ranks != nullptr ? ranks->count() : 1)),
                lowest_acceptance);
  Progress progress(work);
  if (ranks != nullptr) return ranks->advance(*this, trees, ends, progress);
  std::vector<Job> jobs;
  for (size_t c = 0; c < trees.size(); ++c) jobs.push_back(job(c, trees[c], ends[c], &progress));
  engine.run(jobs, at_safe_point);
}

void Execution::run(const Goal& goal, std::vector<MergeTree>& trees) const {
  while (true) {
    std::vector<uint64_t> ends;
    bool is_done = true;
    for (size_t c = 0; c < trees.size(); ++c) {
      is_done &= ends.emplace_back(goal.next_end(study, c, trees[c])) == trees[c].end_replication();
    }
    if (is_done) break;
    advance(trees, ends);
  }
  std::vector<size_t> short_cells;
  for (size_t c = 0; goal.precision && c < trees.size(); ++c) {
    if (!goal.is_precise(study, c, trees[c])) short_cells.push_back(c);
  }
  if (short_cells.empty()) return;
  warn(fmt::format(
      "{} reached the cap of {} short of the precision, first {}; --replications sets the cap",
      counted(short_cells.size(), "cell"), counted(goal.replications, "replication"),
      study.label(short_cells[0])));
}

}  // namespace salvage
