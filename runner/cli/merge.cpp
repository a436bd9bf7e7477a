#include "core/base/text.hpp"
#include "runner/cli/options.hpp"
#include "runner/folder/run_folder.hpp"
#include "runner/io/console.hpp"
#include "runner/report/summary.hpp"

namespace salvage::cli {
namespace {

// How a shard differs from the first; empty if it belongs with it.
std::string difference(const RunRecord& shard, const RunRecord& first) {
  if (shard.suite_digest != first.suite_digest) return "another suite or other data";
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
std::map<uint64_t, SavedRun> read_shards(const std::vector<Value>& folders) {
  const SavedRun first(folders[0].text);
  std::map<uint64_t, SavedRun> shards;
  for (const Value& folder : folders) {
    const SavedRun shard(folder.text);
    const Goal& goal = shard.record.goal;
    if (!goal.is_shard)
      throw bad_input(shard.folder + " is a whole run, not a shard",
                      "merge only folders written with --shard");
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
    const std::optional<Checkpoint> part = shard.checkpoint(study);
    if (!part || part->total(&Tally::proposals) != shard.record.proposals) {
      throw bad_input(fmt::format("{} has lost its last checkpoint", shard.folder),
                      "give its run command again");
    }
    if (!whole) {
      whole = part;
      continue;
    }
    if (part->fingerprint != whole->fingerprint) {
      throw bad_input(
          fmt::format(
              "{} is foreign to {}: its machine found slightly different bounds or true values",
              shard.folder, shards.begin()->second.folder),
          "run every shard with the same build and system libraries");
    }
    for (size_t c = 0; c < part->trees.size(); ++c) {
      if (part->trees[c].first_block() != whole->trees[c].end_block()) {
        throw bad_input(
            fmt::format("the checkpoint in {} is not that of shard {}", shard.folder, number),
            "run that shard again, into a new folder");
      }
      whole->trees[c].append(part->trees[c]);
    }
  }
  return std::move(*whole);
}

int merge(const Value& options) {
  const std::string format = format_from(options, result_formats);
  const std::map<uint64_t, SavedRun> shards = read_shards(options.at("dir", "").items);
  const SavedRun& first = shards.begin()->second;
  Engine engine(0);
  Study study = plan_study(first.original_suite(), engine);
  const Checkpoint state = joined(shards, study);
  const Goal goal{first.record.goal.replications};
  RunFolder folder(text_from(options, "out"), study.suite);
  folder.resume(study, state.seed, goal);  // it refuses a folder with other work in it
  state.restore_truths(study);
  if (!folder.is_finished()) {
    folder.begin(study, state, goal, 1, 1);
    for (const auto& entry : shards) folder.credit(entry.second.record);
    folder.finish(study, state);
  }
  print(format_results(Results(study, state.seed, state.trees), format));
  return 0;
}

}  // namespace

Command merge_command() {
  return {"merge",
          "Join the shards of a study into one run folder",
          "salvage merge part-1 part-2 part-3 --out whole",
          {{"DIR", "", "the folder of each shard, in any order", Option::Kind::many_required},
           {"--out", "DIR", "the folder to write", Option::Kind::required},
           format_option(result_formats)},
          merge};
}

}  // namespace salvage::cli
