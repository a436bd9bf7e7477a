#include "salvage/verbs/rerun.hpp"

#include "core/base/text.hpp"
#include "runner/engine/bytes.hpp"
#include "runner/folder/saved_run.hpp"
#include "runner/io/files.hpp"
#include "runner/study/execution.hpp"
#include "runner/study/results.hpp"
#include "runner/table/fields.hpp"

namespace salvage {
namespace {

std::string first_difference(const std::string& saved, const std::string& fresh) {
  if (saved == fresh) return "";
  const std::vector<std::string> ours = split(fresh, '\n');
  const std::vector<std::string> theirs = split(saved, '\n');
  const auto line = static_cast<size_t>(
      std::mismatch(ours.begin(), ours.end(), theirs.begin(), theirs.end()).first - ours.begin());
  if (line >= std::min(ours.size(), theirs.size()))
    return "results.csv has the same rows, but differs in its length or its line ends";
  std::array<std::vector<std::string_view>, 3> fields;
  split_fields(ours[0], ',', fields[0]);
  split_fields(theirs[line], ',', fields[1]);
  split_fields(ours[line], ',', fields[2]);
  for (size_t k = 0; k < std::min({fields[0].size(), fields[1].size(), fields[2].size()}); ++k) {
    if (fields[1][k] == fields[2][k]) continue;
    return fmt::format("results.csv line {} (cell {}), column {}: saved \"{}\", recomputed \"{}\"",
                       line + 1, fields[2][0], fields[0][k], excerpt(fields[1][k]),
                       excerpt(fields[2][k]));
  }
  return fmt::format("results.csv line {}: saved \"{}\", recomputed \"{}\"", line + 1,
                     excerpt(theirs[line]), excerpt(ours[line]));
}

// A shard or an unfinished run has no results yet, so its saved sums are compared.
std::string difference_in_checkpoint(const SavedRun& run, const Execution& execution) {
  const std::optional<Checkpoint> saved = run.checkpoint(execution.study);
  if (!saved)
    throw bad_input(run.folder + " holds no work yet",
                    "give its run command again, which resumes it");
  std::vector<MergeTree> trees;
  std::vector<uint64_t> ends;
  for (const MergeTree& tree : saved->trees) {
    trees.emplace_back(tree.block_size(), tree.first_block());
    ends.push_back(tree.end_replication());
  }
  execution.advance(trees, ends);
  for (size_t c = 0; c < trees.size(); ++c) {
    std::array<ByteWriter, 2> written;
    written[0].tree(trees[c]);
    written[1].tree(saved->trees[c]);
    if (written[0].bytes != written[1].bytes)
      return "the saved sums of " + execution.study.label(c);
  }
  return "";
}

std::string likely_cause(const SavedRun& run, const Study& study) {
  const RunRecord& record = run.record;
  std::vector<std::string> causes = run.edits();
  if (study.is_replanned)
    causes.emplace_back("it holds replications from before its bounds were mended");
  if (record.numerics != numerics_version) {
    causes.push_back(fmt::format("it was computed with numerics version {}, and this is version {}",
                                 record.numerics, numerics_version));
  }
  for (const auto& [name, version] : RunRecord::current_versions()) {
    const auto saved = record.versions.find(name);
    if (saved == record.versions.end() || saved->second == version) continue;
    causes.push_back(fmt::format("the library version differs: {} was {} and is {}", name,
                                 excerpt(saved->second), version));
  }
  return causes.empty() ? "run.json has been edited (its seed or its replications), or else the "
                          "hardware is at fault"
                        : join(causes, "; ");
}

RerunResult compare(const SavedRun& run, Call& call) {
  const RunRecord& record = run.record;
  Suite suite = run.suite();
  const bool is_original = suite.digest == record.suite_digest;
  const Study study =
      is_original ? run.study(std::move(suite), call) : plan_study(std::move(suite), call);
  const Execution execution{study, record.seed, call};
  std::string difference;
  if (record.complete && !record.goal.is_shard) {
    const std::string saved = run.results_text();
    std::vector<MergeTree> trees = record.goal.empty_trees(study);
    execution.run(record.goal, trees);
    std::string fresh;
    fresh.reserve(saved.size());
    Results(study, record.seed, std::exchange(trees, {})).write_csv([&](std::string_view piece) {
      fresh += piece;
    });
    difference = first_difference(saved, fresh);
  } else {
    difference = is_original ? difference_in_checkpoint(run, execution) : "the suite";
  }
  if (difference.empty()) return {true, record.complete};
  return {false, record.complete, difference, likely_cause(run, study)};
}

}  // namespace

RerunResult rerun(const RerunRequest& request, const Context& context) {
  Call call(context);
  return call.result_of([&] { return compare(SavedRun(request.folder), call); });
}

}  // namespace salvage
