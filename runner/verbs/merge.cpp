#include "salvage/verbs/merge.hpp"

#include "core/base/text.hpp"
#include "runner/folder/run_folder.hpp"

namespace salvage {
namespace {

// How a shard differs from the first; empty if it belongs with it.
std::string difference(const RunRecord& shard, const RunRecord& first) {
  if (shard.suite_digest != first.suite_digest &&
      (shard.work_digest.empty() || shard.work_digest != first.work_digest))
    return "another suite or other data";
  if (shard.seed != first.seed) return fmt::format("seed {} against {}", shard.seed, first.seed);
  if (shard.goal.replications != first.goal.replications)
    return fmt::format("{} replications against {}", shard.goal.replications,
                       first.goal.replications);
  if (shard.goal.shards != first.goal.shards)
    return fmt::format("one of {} shards against one of {}", shard.goal.shards, first.goal.shards);
  if (shard.numerics != first.numerics)
    return fmt::format("numerics version {} against {}", shard.numerics, first.numerics);
  return "";
}

// By their numbers.
std::map<uint64_t, SavedRun> read_shards(const std::vector<std::string>& folders,
                                         const Spelling& spell) {
  if (folders.empty()) throw bad_input("there are no shards to merge", "name the folder of each");
  const SavedRun first(folders[0]);
  std::map<uint64_t, SavedRun> shards;
  for (const std::string& folder : folders) {
    const SavedRun shard(folder);
    const Goal& goal = shard.record.goal;
    if (!goal.is_shard)
      throw bad_input(shard.folder + " is a whole run, not a shard",
                      "merge only folders written with " + spell("shard"));
    if (const std::string why = difference(shard.record, first.record); !why.empty()) {
      throw bad_input(
          fmt::format("{} is foreign to {}: it has {}", shard.folder, first.folder, why),
          "merge the shards of one study");
    }
    const auto [place, is_new] = shards.emplace(goal.shard, shard);
    if (!is_new) {
      throw bad_input(fmt::format("shard {}/{} is repeated: in {} and in {}", goal.shard,
                                  goal.shards, place->second.folder, shard.folder),
                      "give each shard once");
    }
    if (!shard.record.complete) {
      throw bad_input(
          fmt::format("shard {}/{} in {} is unfinished", goal.shard, goal.shards, shard.folder),
          "give its run command again, which resumes it");
    }
  }
  std::vector<std::string> missing;
  for (uint64_t number = 1; number <= first.record.goal.shards; ++number) {
    if (!shards.contains(number))
      missing.push_back(fmt::format("{}/{}", number, first.record.goal.shards));
  }
  if (missing.empty()) return shards;
  throw bad_input(
      fmt::format("missing {}: {}", counted(missing.size(), "shard"), excerpt(join(missing), 400)),
      "run those, and name their folders too");
}

Checkpoint joined(const std::map<uint64_t, SavedRun>& shards, const Study& study) {
  std::optional<Checkpoint> whole;
  for (const auto& [number, shard] : shards) {
    const Checkpoint part = shard.final_checkpoint(study);
    if (!whole) {
      whole = part;
      continue;
    }
    if (part.fingerprint != whole->fingerprint) {
      throw bad_input(
          fmt::format(
              "{} is foreign to {}: it was planned with slightly different bounds or true values",
              shard.folder, shards.begin()->second.folder),
          "run every shard with the same version of salvage and the same system libraries");
    }
    for (size_t c = 0; c < part.trees.size(); ++c) {
      if (part.trees[c].first_block() != whole->trees[c].end_block()) {
        throw bad_input(
            fmt::format("the checkpoint in {} is not that of shard {}", shard.folder, number),
            "run that shard again, into a new folder");
      }
      whole->trees[c].append(part.trees[c]);
    }
  }
  return std::move(*whole);
}

RunResult join_shards(const MergeRequest& request, Call& call) {
  const std::map<uint64_t, SavedRun> shards = read_shards(request.folders, call.spell);
  const SavedRun& first = shards.begin()->second;
  Study study = first.study(first.original_suite(), call);
  Checkpoint state = joined(shards, study);
  // Each may have reached other steps of a schedule.
  for (const auto& entry : shards) {
    const std::optional<Plan> plan = entry.second.plan();
    if (!plan) continue;
    study.findings->add_all(*plan->findings);
    study.is_replanned |= plan->is_replanned;
  }
  const Goal goal{first.record.goal.replications};
  RunFolder folder(request.out, study.suite, call);
  folder.resume(study, state.seed, goal);  // it refuses a folder with other work in it
  state.suite_digest = study.suite.digest;
  if (folder.is_finished()) {
    folder.tidy(study, state);
  } else {
    folder.begin(study, state, goal, 1);
    for (const auto& entry : shards) folder.credit(entry.second.record);
    folder.finish(study, state);
  }
  return {state.seed, owning_results(std::move(study), state.seed, state.trees)};
}

}  // namespace

RunResult merge(const MergeRequest& request, const Context& context) {
  Call call(context);
  return call.result_of([&] { return join_shards(request, call); });
}

}  // namespace salvage
