#include "runner/cli/options.hpp"
#include "runner/folder/report_files.hpp"
#include "runner/folder/saved_run.hpp"
#include "runner/io/console.hpp"
#include "runner/io/files.hpp"

namespace salvage::cli {
namespace {

int report(const Value& options) {
  const std::string folder = SavedRun(text_from(options, "dir")).folder;
  const FileLock lock(folder + "/" + file_name::lock, folder);
  const SavedRun run(folder);
  if (run.record.goal.is_shard)
    throw bad_input(folder + " is a shard, which has no results",
                    "join all the shards with salvage merge");
  if (!run.record.complete)
    throw bad_input(folder + " is unfinished", "give its run command again, which resumes it");
  Engine engine(0);
  Study study = plan_study(run.original_suite(), engine);
  const std::optional<Checkpoint> state = run.checkpoint(study);
  if (!state || state->total(&Tally::proposals) != run.record.proposals) {
    throw bad_input(folder + " has lost its last checkpoint", "give its run command again");
  }
  state->restore_truths(study);
  write_report(folder, Results(study, state->seed, state->trees), run.record.goal);
  print(run.path_of(file_name::report) + "\n");
  return 0;
}

}  // namespace

Command report_command() {
  return {"report",
          "Write a run folder's report.html and figures again",
          "salvage report first-study",
          {folder_argument()},
          report};
}

}  // namespace salvage::cli
