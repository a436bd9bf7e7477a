#include "runner/cluster/ranks.hpp"
#include "runner/folder/run_folder.hpp"
#include "runner/verbs/run_suite.hpp"

namespace salvage {
namespace {

Goal goal_of(const RunRequest& request, const Suite& suite, const Spelling& spell) {
  Goal goal{suite.replications};
  if (const std::optional<double>& precision = request.precision) {
    if (!(*precision > 0 && *precision < 1)) {
      throw bad_input(fmt::format("the precision is {:g}%, but must be above 0% and below 100%",
                                  100 * *precision),
                      "write it as in 1% or 0.01")
          .at(spell("precision"));
    }
    goal = {default_cap, precision};
  }
  if (request.replications)
    goal.replications =
        checked_count(real(*request.replications), spell("replications"), 1, max_replications);
  if (!request.shard) return goal;
  within(spell("shard"), [&] {
    goal.is_shard = true;
    goal.shards = checked_count(real(request.shard->of), "the number of shards", 1, max_shards);
    goal.shard = checked_count(real(request.shard->number), "the shard", 1, goal.shards);
    if (goal.precision)
      throw bad_input(spell("precision") + " must see every replication, and a shard does not",
                      fmt::format("give {} instead, or use MPI", spell("replications")));
    if (!request.out)
      throw bad_input("a shard is of use only if it is saved",
                      "give it a folder of its own with " + spell("out"));
    if (!suite.seed && !request.seed)
      throw bad_input("all shards need the same seed, and none is given", "give " + spell("seed"));
  });
  return goal;
}

// As load_suite(), but a run folder's own suite.toml gets the folder's copies of its data.
Suite open_suite(const SuiteSource& source) {
  const std::string& name = source.name;
  const std::string folder = beside(name, ".");
  const bool is_file_alone = !source.toml && source.files.empty() && source.targets.empty() &&
                             source.functions.empty() && source.proposals.empty();
  if (is_file_alone && name == beside(name, file_name::suite) &&
      exists(beside(name, file_name::record))) {
    try {
      Suite saved = SavedRun(folder).original_suite();
      saved.is_from_its_folder = true;
      return saved;
    } catch (const Error&) {
      // It has been edited, or the run.json is another program's.
    }
  }
  return load_suite(source);
}

// Whatever stops the run, the work done so far is saved.
void run_and_save(Execution execution, const Goal& goal, Checkpoint& state, RunFolder& folder) {
  const Study& study = execution.study;
  execution.call.monitor->begin(Progress::Stage::drawing, 0);
  folder.begin(study, state, goal, execution.processes());
  execution.at_safe_point = [&] { folder.save_if_due(study, state); };
  try {
    execution.run(goal, state.trees);
  } catch (const Stopped&) {
    folder.save_unfinished(study, state);
    throw Error(Fault::interrupted, "interrupted; the work so far is saved",
                "the same command goes on from there");
  } catch (const Error&) {
    folder.save_unfinished(study, state);
    throw;
  } catch (const std::bad_alloc&) {
    folder.save_unfinished(study, state);
    throw;
  }
  folder.finish(study, state);
}

}  // namespace

RunResult run_suite(Suite suite, const RunRequest& request, Call& call) {
  const Goal goal = goal_of(request, suite, call.spell);
  for (const std::string& warning : suite.warnings) call.warn(warning);
  for (const Experiment& experiment : suite.experiments) {
    for (const std::string& warning : experiment.warnings) call.warn(warning);
  }
  std::optional<RunFolder> folder;
  if (request.out) folder.emplace(*request.out, suite, call);
  Study study = folder
                    ? folder->study(std::move(suite))
                    : plan_study(std::move(suite), call,
                                 request.cluster != nullptr ? std::optional(Plan{}) : std::nullopt);
  announce_notices(study, call);

  std::optional<uint64_t> known_seed = request.seed ? request.seed : study.suite.seed;
  if (folder && !known_seed) known_seed = folder->saved_seed();
  const uint64_t seed = call.seed_or_new(known_seed);
  Checkpoint state = folder ? folder->resume(study, seed, goal)
                            : Checkpoint::of(study, seed, goal.empty_trees(study));
  std::optional<Ranks> ranks;
  if (request.cluster != nullptr) ranks.emplace(*request.cluster, study, call);
  const Execution execution{study, seed, call, ranks ? &*ranks : nullptr};
  if (!folder) {
    execution.run(goal, state.trees);
  } else if (folder->is_finished()) {
    folder->tidy(study, state);
  } else {
    run_and_save(execution, goal, state, *folder);
  }
  if (!goal.is_shard) return {seed, owning_results(std::move(study), seed, state.trees)};
  call.note(fmt::format("shard {}/{} is finished; salvage merge joins all of them into results",
                        goal.shard, goal.shards));
  return {seed, nullptr};
}

RunResult run(const RunRequest& request, const Context& context) {
  const SuiteSource& source = request.suite;
  bool needs_caller = false;
  for (const auto& entry : source.targets)
    needs_caller |= entry.second.log_density.calling_thread_only;
  for (const auto& entry : source.functions) needs_caller |= entry.second.calling_thread_only;
  for (const auto& entry : source.proposals) needs_caller |= entry.second.needs_caller();
  Call call(context);
  if (source.targets.size() + source.functions.size() + source.proposals.size() > 0 &&
      (request.out || request.cluster != nullptr)) {
    throw bad_input(
        "a study that calls your own code can be neither saved in a folder nor sent to other "
        "ranks, as the code could not",
        "run it in memory, or write its functions as formulas");
  }
  return call.result_of([&] { return run_suite(open_suite(source), request, call); }, needs_caller);
}

}  // namespace salvage
