#include "runner/folder/run_folder.hpp"

#include "core/base/text.hpp"
#include "runner/folder/free_folder.hpp"
#include "runner/folder/report_files.hpp"

namespace salvage {
namespace {

constexpr double seconds_between_saves = 2;

std::string part_text(const Goal& goal) {
  return goal.is_shard ? fmt::format("shard {}/{} of {}", goal.shard, goal.shards,
                                     counted(goal.replications, "replication"))
                       : "a whole run";
}

std::vector<std::string> wording_of(const Suite& suite) {
  std::vector<std::string> texts{suite.title, suite.note};
  for (const Experiment& experiment : suite.experiments)
    texts.insert(texts.end(), {experiment.note, experiment.published.note});
  return texts;
}

}  // namespace

RunFolder::RunFolder(std::string path, Suite& suite, Call& call)
    : folder_(std::move(path)), call_(call) {
  open_and_adopt(suite);  // so that not even a lock is left in a folder that is refused
  if (!saved_) return;
  lock();
  open_and_adopt(suite);
}

std::string RunFolder::use_another() const {
  return fmt::format("nothing has been changed; give {} a new folder", call_.spell("out"));
}

void RunFolder::open_and_adopt(Suite& suite) {
  check_can_hold_a_run(folder_, use_another());
  if (!exists(path_of(file_name::record))) return;
  if (saved_.emplace(folder_).adopt(suite)) return;
  throw bad_input(fmt::format("{} holds a run of another suite, or of other data: see {}", folder_,
                              path_of(file_name::suite)),
                  use_another());
}

void RunFolder::lock() {
  if (const auto& warning = lock_.emplace(path_of(file_name::lock), folder_).warning)
    call_.warn(*warning);
}

Study RunFolder::study(Suite suite) const {
  return saved_ ? saved_->study(std::move(suite), call_)
                : plan_study(std::move(suite), call_, Plan{});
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
    throw bad_input(fmt::format("{} already holds {} of a cell, and {} are asked for", folder_,
                                counted(most, "replication"), with_commas(goal.replications)),
                    fmt::format("give {} a new folder, or go on with {} or more",
                                call_.spell("out"), spelled(call_.spell, "replications", most)));
  }
  if (most == 0 || !goal.precision || (before.precision && *goal.precision <= *before.precision))
    return;
  throw bad_input(
      fmt::format(
          "{} was run {}, so its cells may have gone past where this precision would stop them",
          folder_,
          before.precision ? fmt::format("to the finer precision {:g}%", 100 * *before.precision)
                           : "without " + call_.spell("precision")),
      use_another());
}

Checkpoint RunFolder::resume(Study& study, uint64_t seed, const Goal& goal) {
  if (!lock_) {
    make_folder(folder_);
    lock();
    open_and_adopt(study.suite);  // another process may have come first
  }
  Checkpoint fresh = Checkpoint::of(study, seed, goal.empty_trees(study));
  if (!saved_) return fresh;
  const RunRecord& record = saved_->record;
  if (record.seed != seed) {
    throw bad_input(fmt::format("{} holds a run with seed {}, not {}", folder_, record.seed, seed),
                    use_another());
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
      call_.warn(fmt::format("in {}, {}; it is left as it is", folder_, edit));
    return std::move(*saved);
  }
  if (saved->numerics != numerics_version) {
    outdated_numerics_ = saved->numerics;
    call_.warn(
        fmt::format("{} was computed with numerics version {}, whose bits differ from those of "
                    "version {}: its checkpoint "
                    "is kept aside, and the run starts again",
                    folder_, saved->numerics, numerics_version));
    return fresh;
  }
  const auto fma = record.versions.find("fma");
  if (saved->fingerprint != fresh.fingerprint ||
      (fma != record.versions.end() && fma->second != record_.versions.at("fma"))) {
    throw bad_input(
        folder_ +
            " was computed under another plan or with other arithmetic, so its bytes could not be "
            "matched",
        fmt::format(
            "go on with it on a machine like the one in its run.json, or give {} a new folder",
            call_.spell("out")));
  }
  call_.note(fmt::format("going on from the {} saved in {}",
                         counted(saved->total(&Tally::replications), "replication"), folder_));
  return std::move(*saved);
}

void RunFolder::keep_edited_results() const {
  if (!saved_ || !saved_->has_edited_results()) return;
  std::string name = file_name::edited + ".csv";
  for (size_t k = 2; exists(path_of(name)); ++k)
    name = fmt::format("{}-{}.csv", file_name::edited, k);
  move_file(path_of(file_name::results), path_of(name));
  call_.warn(fmt::format("in {}, results.csv has been edited; it is kept as {}", folder_, name));
}

void RunFolder::begin(const Study& study, const Checkpoint& state, const Goal& goal, size_t ranks) {
  earlier_proposals_ = state.total(&Tally::proposals);
  earlier_seconds_ = saved_ ? saved_->record.seconds : 0;
  record_ = {.seed = state.seed,
             .goal = goal,
             .suite_name = study.suite.name,
             .suite_digest = state.suite_digest,
             .work_digest = study.suite.work_digest,
             .proposals = earlier_proposals_,
             .seconds = earlier_seconds_,
             .latest = {call_.engine.threads(), ranks}};
  NewFile record(path_of(file_name::record));
  record.write(record_.text());
  record.sync();  // a full disk shows here, before anything is moved
  keep_edited_results();
  move_file(path_of(file_name::results), path_of(file_name::superseded));
  record.commit();
  remove_report(folder_);
  remove_leftovers();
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
  save_plan(study);
  next_save_ = stopwatch_.seconds() + seconds_between_saves / 4;
}

void RunFolder::remove_leftovers() const {
  for (const std::string& name : {file_name::record, file_name::suite, file_name::plan,
                                  file_name::checkpoint, file_name::results, file_name::report})
    remove_path(path_of(name + std::string(NewFile::suffix)));
}

void RunFolder::tidy(const Study& study, const Checkpoint& state) const {
  const RunRecord& record = saved_->record;
  const std::optional<Suite> own = saved_->suite_if_original();
  remove_leftovers();
  remove_path(path_of(file_name::superseded));
  if (own && wording_of(*own) != wording_of(study.suite)) {
    const std::string path = path_of(file_name::record);
    if (record.work_digest.empty())
      write_file(path, RunRecord::with_work_digest(saved_->record_text(), own->work_digest));
    remove_report(folder_);  // first, so that an interruption cannot leave the old one
    write_file(path_of(file_name::suite), study.suite.text);
    call_.note(fmt::format("the title and the notes in {} are brought up to date", folder_));
  }
  // Its own copy may have been corrected in place, and then there is nothing to compare it with.
  if (study.suite.is_from_its_folder &&
      is_newer(path_of(file_name::suite), path_of(file_name::report)))
    remove_report(folder_);
  if (!record.goal.is_shard && !exists(path_of(file_name::report)))
    write_report(folder_, Results(study, state.seed, state.trees), record.goal, call_);
}

void RunFolder::credit(const RunRecord& shard) {
  earlier_seconds_ += shard.seconds;
  record_.numerics = shard.numerics;
  record_.versions = shard.versions;
}

void RunFolder::save_plan(const Study& study) {
  saved_findings_ = study.findings->size();
  write_file(path_of(file_name::plan), study.plan().text());
}

void RunFolder::save(const Study& study, const Checkpoint& state) {
  // A schedule finds the bound of a step when a replication first gets there.
  if (study.findings->size() > saved_findings_) save_plan(study);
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

void RunFolder::save_if_due(const Study& study, const Checkpoint& state) {
  const double now = stopwatch_.seconds();
  if (now < next_save_) return;
  save(study, state);
  next_save_ = now + std::max(seconds_between_saves, 100 * (stopwatch_.seconds() - now));
}

void RunFolder::save_unfinished(const Study& study, const Checkpoint& state) {
  save(study, state);
  write_file(path_of(file_name::record), record_.text());
}

void RunFolder::finish(const Study& study, const Checkpoint& state) {
  save(study, state);
  record_.complete = true;
  std::optional<NewFile> table;
  std::optional<Results> results;
  if (!record_.goal.is_shard) {
    table.emplace(path_of(file_name::results), Sync::yes, path_of(file_name::superseded));
    Digest digest;
    uint64_t length = 0;
    results.emplace(study, state.seed, state.trees).write_csv([&](std::string_view piece) {
      table->write(piece);
      digest.add_piece(piece);
      length += piece.size();
    });
    record_.results_digest = digest.add(length).hex();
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
  if (results) write_report(folder_, *results, record_.goal, call_);
}

}  // namespace salvage
