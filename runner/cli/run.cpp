#include "salvage/verbs/run.hpp"
#include "launch.hpp"
#include "salvage/front_end.hpp"
#include "signals.hpp"
#include "terminal.hpp"

namespace salvage::cli {
namespace {

Shard read_shard(const std::string& text) {
  const std::vector<std::string> parts = front_end::read_list(text, '/');
  if (parts.size() != 2) {
    throw bad_usage(fmt::format("--shard: \"{}\" is not of the form I/K", front_end::excerpt(text)),
                    "write 3/8 for the third of eight shards");
  }
  const uint64_t shards = front_end::read_count("--shard: K", parts[1], 1, max_shards);
  return {front_end::read_count("--shard: I", parts[0], 1, shards), shards};
}

void lead(const Given& given, Cluster* cluster) {
  const Format format = format_from(given, result_formats);
  RunRequest request;
  request.suite = {given.all("SUITE")[0]};
  request.seed = seed_from(given);
  request.replications = given.count("--replications", 1, max_replications);
  request.out = given.text("--out");
  request.cluster = cluster;
  if (const auto text = given.text("--precision"))
    request.precision = read_share("--precision", *text);
  if (const auto text = given.text("--shard")) request.shard = read_shard(*text);
  if (request.out) defer_interruption();
  print_results(call(run, request, given), format);
}

int run_main(const Given& given) {
  const std::unique_ptr<Cluster> cluster = cluster_for(given);
  if (!cluster) {
    lead(given, nullptr);
    return 0;
  }
  if (cluster->rank > 0) {
    const Terminal silent(given, true);
    defer_interruption();  // so that rank 0 gets an answer, and can save
    serve(*cluster, silent.context);
    return 0;
  }
  try {
    lead(given, cluster.get());
  } catch (...) {
    dismiss(*cluster);
    throw;
  }
  dismiss(*cluster);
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
           {"--no-mpi", "", "work alone, even under an MPI launcher", Option::Kind::toggle},
           format_option(result_formats)},
          run_main};
}

}  // namespace salvage::cli
