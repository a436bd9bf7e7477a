#include "runner/study/execution.hpp"

#include "core/base/text.hpp"
#include "core/replication/replicator.hpp"

namespace salvage {
namespace {

// For what the user is told to expect. Nothing else rests on it, so tuning may revise it.
constexpr double seconds_per_unit_of_work = 1e-9;

// Its threads share it, for as long as any works on it.
struct CellInUse {
  std::mutex mutex;
  std::weak_ptr<const StudyCell> cell;
};

// Only a chain is held whole: its draws, a column for each function and each estimator, and a few
// to work in. Below a few megabytes it does not count.
double bytes_of_a_runner(const Cell& cell) {
  constexpr size_t further_columns = 8;
  constexpr double few_megabytes = 8e6;
  const double bytes =
      real(sizeof(double) * cell.n) * real(cell.scheme->columns + cell.integrands.size() +
                                           cell.estimators.size() + further_columns);
  return cell.scheme->has_dependent_draws && bytes > few_megabytes ? bytes : 0;
}

}  // namespace

void announce_notices(const Study& study, Call& call) {
  size_t said = 0;
  for (size_t c = 0; c < study.cells.size() && said < 20; ++c) {
    const StudyCell& cell = study.cells[c];
    if (c > 0 && study.cells[c - 1].setting == cell.setting) continue;
    if (!cell.scheme->notice.empty())
      call.note(fmt::format("{}: {}", study.label(c), cell.scheme->notice));
    for (const std::string& caution : cell.cautions)
      call.warn(fmt::format("{}: {}", study.label(c), caution));
    said += cell.cautions.size() + (cell.scheme->notice.empty() ? 0 : 1);
  }
}

void announce_cost(double proposals, double work_per_thread, double lowest_acceptance, Call& call) {
  const double seconds = work_per_thread * seconds_per_unit_of_work;
  const bool is_low = lowest_acceptance < 1e-3;
  if (!is_low && seconds < 10) return;
  call.note(fmt::format(
      "{}expect about {:.2g} proposals, and roughly {}",
      is_low ? fmt::format("the acceptance rate is only {:.2g}: ", lowest_acceptance) : "",
      proposals, duration_text(seconds)));
}

Job Execution::job(size_t cell, MergeTree& tree, uint64_t end) const {
  const auto make_runner = [this, cell, shared = std::make_shared<CellInUse>()]() -> Job::Runner {
    std::unique_lock lock(shared->mutex);
    std::shared_ptr<const StudyCell> whole = shared->cell.lock();
    if (!whole) shared->cell = whole = study.whole_cell(cell, call);
    lock.unlock();
    const auto replicator =
        std::make_shared<Replicator>(*whole, seed, call.watcher(whole->scheme->work_each));
    return [this, cell, whole, replicator](uint64_t first, uint64_t count) {
      try {
        return replicator->run(first, count);
      } catch (const Error& error) {
        throw error.at(study.label(cell));
      }
    };
  };
  return {&tree, end, make_runner, bytes_of_a_runner(study.cells[cell])};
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
  announce_cost(proposals, work / real(call.engine.threads() * processes()), lowest_acceptance,
                call);
  call.monitor->begin(Progress::Stage::drawing, work);
  // A block that is not full is drawn again, unless its draws came from a plan that is lost.
  for (size_t c = 0; study.is_replanned && c < trees.size(); ++c) {
    const uint64_t first = trees[c].end_replication();
    const uint64_t end = std::min(ends[c], trees[c].end_block() * trees[c].block_size());
    if (first < end) trees[c].top_up(job(c, trees[c], end).make_runner()(first, end - first));
  }
  if (team != nullptr) return team->advance(*this, trees, ends);
  std::vector<Job> jobs;
  for (size_t c = 0; c < trees.size(); ++c) jobs.push_back(job(c, trees[c], ends[c]));
  const auto largest = std::ranges::max_element(jobs, {}, &Job::bytes_each);
  if (const size_t fitting = call.engine.threads_for(*largest); fitting < call.engine.threads())
    call.note(fmt::format("the longest chains take {:.0f} MB each, so they run on {}",
                          largest->bytes_each / 1e6, counted(fitting, "thread")));
  call.engine.run(jobs, at_safe_point);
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
  call.warn(
      fmt::format("{} reached the cap of {} short of the precision, first {}; {} sets the cap",
                  counted(short_cells.size(), "cell"), counted(goal.replications, "replication"),
                  study.label(short_cells[0]), call.spell("replications")));
}

}  // namespace salvage
