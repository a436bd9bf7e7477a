#include "core/base/text.hpp"
#include "runner/cli/mpi.hpp"
#include "runner/cli/options.hpp"
#include "runner/cli/signals.hpp"
#include "runner/cluster/ranks.hpp"
#include "runner/folder/run_folder.hpp"
#include "runner/io/console.hpp"
#include "runner/report/summary.hpp"

namespace salvage::cli {
namespace {

double read_precision(Value given) {
  const bool is_percent = given.text.ends_with('%');
  if (is_percent) given.text.pop_back();
  const double precision = given.as_number() / (is_percent ? 100 : 1);
  if (precision > 0 && precision < 1) return precision;
  throw given.error(
      fmt::format("the precision is {:g}%, but must be above 0% and below 100%", 100 * precision),
      "write it as in 1% or 0.01");
}

void read_shard(const Value& given, Goal& goal) {
  const std::vector<std::string> parts = split(given.text, '/');
  if (parts.size() != 2)
    throw given.error(fmt::format("\"{}\" is not of the form I/K", excerpt(given.text)),
                      "write 3/8 for the third of eight shards");
  goal.is_shard = true;
  goal.shards = Value{.text = parts[1], .key = "K", .place = given.place}.as_count(1, max_shards);
  goal.shard = Value{.text = parts[0], .key = "I", .place = given.place}.as_count(1, goal.shards);
}

Goal read_goal(const Value& options, const Suite& suite) {
  Goal goal{suite.replications};
  if (const Value* precision = options.find("precision"))
    goal = {default_cap, read_precision(*precision)};
  if (const Value* count = options.find("replications"))
    goal.replications = count->as_count(1, max_replications);
  const Value* const shard = options.find("shard");
  if (shard == nullptr) return goal;
  read_shard(*shard, goal);
  if (goal.precision)
    throw shard->error("--precision must see every replication, and a shard does not",
                       "give --replications instead, or use MPI");
  if (options.find("out") == nullptr)
    throw shard->error("a shard is of use only if it is saved",
                       "give it a folder of its own with --out");
  if (!suite.seed && options.find("seed") == nullptr)
    throw shard->error("all shards need the same seed, and none is given", "give --seed");
  return goal;
}

// Whatever stops the run, the work done so far is saved.
void run_and_save(Execution execution, const Goal& goal, Checkpoint& state, RunFolder& folder) {
  defer_interruption();
  folder.begin(execution.study, state, goal, execution.engine.threads(), launched_ranks());
  execution.at_safe_point = [&] { folder.save_if_due(state); };
  try {
    execution.run(goal, state.trees);
  } catch (const Error& error) {
    folder.save_unfinished(state);
    if (error.fault() != Fault::interrupted) throw;
    throw Error(Fault::interrupted, "interrupted; the work so far is saved",
                "the same command goes on from there");
  }
  folder.finish(execution.study, state);
}

int lead(const Value& options, Ranks* ranks) {
  const std::string format = format_from(options, result_formats);
  Suite suite = open_suite(text_from(options, "suite"));
  const Goal goal = read_goal(options, suite);
  if (ranks != nullptr) ranks->share(suite);
  Engine engine(threads_from(options));
  Study study = plan_study(std::move(suite), engine);
  announce_verdicts(study);

  std::optional<RunFolder> folder;
  std::optional<uint64_t> known_seed = study.suite.seed;
  if (const Value* out = options.find("out")) folder.emplace(out->text, study.suite);
  if (folder && !known_seed) known_seed = folder->saved_seed();
  const uint64_t seed = seed_from(options, known_seed);
  Checkpoint state = folder ? folder->resume(study, seed, goal)
                            : Checkpoint::of(study, seed, goal.empty_trees(study));
  const Execution execution{study, seed, engine, ranks};
  if (!folder) {
    execution.run(goal, state.trees);
  } else if (folder->is_finished()) {
    state.restore_truths(study);
    folder->complete_report(study, state);
  } else {
    run_and_save(execution, goal, state, *folder);
  }
  if (goal.is_shard) {
    note(fmt::format("shard {}/{} is finished; salvage merge joins all of them into results",
                     goal.shard, goal.shards));
  } else {
    print(format_results(Results(study, seed, state.trees), format));
  }
  return 0;
}

int run(const Value& options) {
  if (launched_ranks() == 1) return lead(options, nullptr);
  const size_t threads = threads_from(options);
  const std::unique_ptr<Cluster> cluster = join_cluster();
  if (cluster->rank == 0) {
    Ranks ranks(*cluster);
    return lead(options, &ranks);
  }
  silence_notes();
  defer_interruption();  // so that rank 0 gets an answer, and can save
  serve(*cluster, threads);
  return 0;
}

}  // namespace

Command run_command() {
  return {"run",
          "Run a study from a predefined suite or a suite file",
          "salvage run student-cauchy --replications 1e4 --out first-study",
          {{"SUITE", "", "a name from salvage list, or a TOML file", Option::Kind::required},
           seed_option(),
           {"--replications", "N",
            "per cell, in place of the suite's number; with --precision, the cap"},
           {"--precision", "1%",
            "run each cell until the standard error of its mse is this share of it"},
           threads_option(),
           {"--out", "DIR", "save the run in this folder; the same command resumes it"},
           {"--shard", "I/K", "compute only the I-th of K parts, for salvage merge"},
           format_option(result_formats)},
          run};
}

}  // namespace salvage::cli
