#include "runner/folder/run_folder.hpp"

#include "core/base/text.hpp"
#include "runner/folder/report_files.hpp"
#include "runner/io/console.hpp"

namespace salvage {
namespace {

constexpr double seconds_between_saves = 2;

const std::string use_another = "nothing has been changed; give --out a new folder";

// run.json is the first thing written, so a start that was cut short has left only these.
void check_is_free(const std::string& folder) {
  if (folder.empty()) throw bad_input("the name of the folder is empty", "give --out a new folder");
  if (!exists(folder) || exists(folder + "/" + file_name::record)) return;
  if (!is_folder(folder)) throw bad_input(folder + " is a file, not a folder", use_another);
  for (const std::string& name : names_in(folder)) {
    if (name == file_name::lock || name == file_name::record + std::string(NewFile::suffix))
      continue;
    throw bad_input(fmt::format("{} holds other files, such as {}, and is not a run folder", folder,
                                excerpt(name)),
                    use_another);
  }
}

std::string part_text(const Goal& goal) {
  return goal.is_shard ? fmt::format("shard {}/{} of {}", goal.shard, goal.shards,
                                     counted(goal.replications, "replication"))
                       : "a whole run";
}

}  // namespace

RunFolder::RunFolder(std::string path, const Suite& suite) : folder_(std::move(path)) {
  const auto read = [&] {
    check_is_free(folder_);
    if (!exists(path_of(file_name::record))) return;
    const RunRecord& record = saved_.emplace(folder_).record;
    if (record.suite_digest == suite.digest().hex()) return;
    throw bad_input(fmt::format("{} holds a run of another suite, or of other data: see {}",
                                folder_, path_of(file_name::suite)),
                    use_another);
  };
  read();  // so that not even a lock is left in a folder that is refused
  make_folder(folder_);
  lock_.emplace(path_of(file_name::lock), folder_);
  read();
}

std::optional<uint64_t> RunFolder::saved_seed() const {
  return saved_ ? std::optional(saved_->record.seed) : std::nullopt;
}

// Moments cannot be taken apart again, so a goal may only ask for more.
void RunFolder::check_goal(const std::optional<Checkpoint>& saved, const Goal& goal) const {
  const Goal& before = saved_->record.goal;
  // Even without its checkpoint, a finished folder must not be overwritten by less.
  uint64_t most =
      saved_->record.complete && (!saved || !before.precision) ? before.replications : 0;
  for (size_t c = 0; saved && c < saved->trees.size(); ++c)
    most = std::max(most, saved->trees[c].end_replication());
  if (!goal.is_shard && most > goal.replications) {
    throw bad_input(
        fmt::format("{} already holds {} of a cell, and {} are asked for", folder_,
                    counted(most, "replication"), with_commas(goal.replications)),
        fmt::format("give --out a new folder, or go on with salvage run --replications {} or more",
                    most));
  }
  if (most == 0 || !goal.precision || (before.precision && *goal.precision <= *before.precision))
    return;
  throw bad_input(
      fmt::format(
          "{} was run {}, so its cells may have gone past where this precision would stop them",
          folder_,
          before.precision ? fmt::format("to the finer precision {:g}%", 100 * *before.precision)
                           : "without --precision"),
      use_another);
}

Checkpoint RunFolder::resume(const Study& study, uint64_t seed, const Goal& goal) {
  Checkpoint fresh = Checkpoint::of(study, seed, goal.empty_trees(study));
  if (!saved_) return fresh;
  const RunRecord& record = saved_->record;
  if (record.seed != seed) {
    throw bad_input(fmt::format("{} holds a run with seed {}, not {}", folder_, record.seed, seed),
                    use_another);
  }
  if ((goal.is_shard || record.goal.is_shard) && goal != record.goal) {
    throw bad_input(
        fmt::format("{} holds {}, not {}", folder_, part_text(record.goal), part_text(goal)),
        "give each shard a folder of its own; to extend a study, merge its shards first");
  }
  std::optional<Checkpoint> saved = saved_->checkpoint(study);
  check_goal(saved, goal);
  if (!saved) return fresh;
  is_finished_ = record.complete && goal == record.goal &&
                 saved->total(&Tally::proposals) == record.proposals &&
                 (goal.is_shard || exists(path_of(file_name::results)));
  if (is_finished_) {
    for (const std::string& edit : saved_->edits())
      warn(fmt::format("in {}, {}; it is left as it is", folder_, edit));
    return std::move(*saved);
  }
  if (saved->numerics != numerics_version) {
    outdated_numerics_ = saved->numerics;
    warn(
        fmt::format("{} was computed with numerics version {}, whose bits differ from those of "
                    "version {}: its checkpoint "
                    "is kept aside, and the run starts again",
                    folder_, saved->numerics, numerics_version));
    return fresh;
  }
  if (saved->fingerprint != fresh.fingerprint) {
    throw bad_input(folder_ +
                        " was computed with slightly different bounds or true values, so its bytes "
                        "could not be matched",
                    "go on with it on a machine with the libraries named in its run.json, or give "
                    "--out a new folder");
  }
  note(fmt::format("going on from the {} saved in {}",
                   counted(saved->total(&Tally::replications), "replication"), folder_));
  return std::move(*saved);
}

void RunFolder::begin(const Study& study, const Checkpoint& state, const Goal& goal, size_t threads,
                      size_t ranks) {
  earlier_proposals_ = state.total(&Tally::proposals);
  earlier_seconds_ = saved_ ? saved_->record.seconds : 0;
  record_ = {.seed = state.seed,
             .goal = goal,
             .suite_name = study.suite.name,
             .suite_digest = state.suite_digest,
             .proposals = earlier_proposals_,
             .seconds = earlier_seconds_,
             .latest = {threads, ranks}};
  NewFile record(path_of(file_name::record));
  record.write(record_.text());
  record.sync();  // a full disk shows here, before anything is moved
  move_file(path_of(file_name::results), path_of(file_name::superseded));
  record.commit();
  remove_report(folder_);
  if (outdated_numerics_) {
    remove_path(path_of(file_name::older_checkpoint));
    move_file(path_of(file_name::checkpoint),
              path_of(fmt::format("{}.numerics-{}", file_name::checkpoint, *outdated_numerics_)));
  }
  for (size_t k = 0; k < study.suite.files.size(); ++k) {
    write_file(path_of(file_name::data(study.suite.files[k].first, k)),
               study.suite.files[k].second);
  }
  write_file(path_of(file_name::suite), study.suite.text);
  next_save_ = stopwatch_.seconds() + seconds_between_saves / 4;
}

void RunFolder::complete_report(const Study& study, const Checkpoint& state) const {
  const Goal& goal = saved_->record.goal;
  if (!goal.is_shard && !exists(path_of(file_name::report)))
    write_report(folder_, Results(study, state.seed, state.trees), goal);
}

void RunFolder::credit(const RunRecord& shard) {
  earlier_seconds_ += shard.seconds;
  record_.numerics = shard.numerics;
  record_.versions = shard.versions;
}

void RunFolder::save(const Checkpoint& state) {
  NewFile file(path_of(file_name::checkpoint));
  file.write(state.encode());
  file.sync();
  move_file(path_of(file_name::checkpoint), path_of(file_name::older_checkpoint));
  file.commit();
  sync_folder(folder_);
  record_.proposals = state.total(&Tally::proposals);
  record_.latest.proposals = record_.proposals - std::min(earlier_proposals_, record_.proposals);
  record_.latest.seconds = stopwatch_.seconds();
  record_.seconds = earlier_seconds_ + record_.latest.seconds;
}

void RunFolder::save_if_due(const Checkpoint& state) {
  const double now = stopwatch_.seconds();
  if (now < next_save_) return;
  save(state);
  next_save_ = now + std::max(seconds_between_saves, 100 * (stopwatch_.seconds() - now));
}

void RunFolder::save_unfinished(const Checkpoint& state) {
  save(state);
  write_file(path_of(file_name::record), record_.text());
}

void RunFolder::finish(const Study& study, const Checkpoint& state) {
  save(state);
  record_.complete = true;
  std::optional<NewFile> table;
  std::optional<Results> results;
  if (!record_.goal.is_shard) {
    const std::string text = results.emplace(study, state.seed, state.trees).grid().csv();
    record_.results_digest = Digest().add(text).hex();
    table.emplace(path_of(file_name::results)).write(text);
    table->sync();
  }
  NewFile record(path_of(file_name::record));
  record.write(record_.text());
  record.sync();
  // Both are on the disk, so that only two renamings lie between unfinished and finished.
  if (table) table->commit();
  record.commit();
  sync_folder(folder_);
  remove_path(path_of(file_name::superseded));
  if (results) write_report(folder_, *results, record_.goal);
}

}  // namespace salvage
