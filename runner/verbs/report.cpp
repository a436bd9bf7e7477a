#include "runner/folder/report_files.hpp"
#include "runner/folder/saved_run.hpp"
#include "runner/io/files.hpp"

namespace salvage {
namespace {

ReportResult write_again(const std::string& folder, Call& call) {
  const FileLock lock(SavedRun(folder).path_of(file_name::lock), folder);
  if (lock.warning) call.warn(*lock.warning);
  const SavedRun run(folder);
  if (run.record.goal.is_shard)
    throw bad_input(folder + " is a shard, which has no results",
                    "join all the shards with salvage merge");
  if (!run.record.complete)
    throw bad_input(folder + " is unfinished", "give its run command again, which resumes it");
  const Study study = run.study(run.original_suite(), call);
  const Checkpoint state = run.final_checkpoint(study);
  return write_report(folder, Results(study, state.seed, state.trees), run.record.goal, call);
}

}  // namespace

ReportResult report(const ReportRequest& request, const Context& context) {
  Call call(context);
  return call.result_of([&] { return write_again(request.folder, call); });
}

}  // namespace salvage
