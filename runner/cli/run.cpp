#include "runner/cli/options.hpp"
#include "runner/io/console.hpp"
#include "runner/io/files.hpp"
#include "runner/io/json.hpp"
#include "runner/report/summary.hpp"
#include "runner/study/execution.hpp"
#include "runner/version.hpp"

namespace salvage::cli {
namespace {

int run(const Value& options) {
  const std::string format = format_from(options, plain_formats);
  Suite suite = load_suite(text_from(options, "suite"));
  if (const Value* count = options.find("replications"))
    suite.replications = count->as_count(1, max_replications);
  const Value* const out = options.find("out");
  if (out != nullptr && exists(out->text) && !names_in(out->text).empty()) {
    throw out->error(out->text + " is not empty", "name a new folder");
  }
  Engine engine(threads_from(options));
  const Study study = plan_study(std::move(suite), engine);
  announce_verdicts(study);
  const uint64_t seed = seed_from(options, study.suite.seed);
  const Stopwatch stopwatch;
  std::vector<MergeTree> trees = empty_trees(study);
  {
    double work = 0;
    for (const StudyCell& cell : study.cells) work += expected_work(cell, study.suite.replications);
    double proposals = 0;
    double lowest = 1;
    for (const StudyCell& cell : study.cells) {
      proposals += cell.expected_proposals() * real(study.suite.replications);
      lowest = std::min(lowest, cell.scheme->rough_acceptance());
    }
    announce_cost(proposals, work / real(engine.threads()), lowest);
    Progress progress(work);
    std::vector<Job> jobs;
    for (size_t c = 0; c < trees.size(); ++c) {
      jobs.push_back(
          cell_job(study, c, seed, trees[c], study.suite.replications, engine, &progress));
    }
    engine.run(jobs);
  }
  const Results results(study, seed, trees);
  if (out != nullptr) {
    make_folder(out->text);
    write_file(out->text + "/suite.toml", study.suite.text);
    write_file(out->text + "/results.csv", results.grid().csv());
    write_file(out->text + "/run.json", json_text({{"format", folder_format},
                                                   {"numerics", numerics_version},
                                                   {"complete", true},
                                                   {"seed", seed},
                                                   {"proposals", results.proposals()},
                                                   {"seconds", stopwatch.seconds()}}));
  }
  print(format_results(results, format));
  return 0;
}

}  // namespace

Command run_command() {
  return {"run",
          "Run a study from a predefined suite or a suite file",
          "salvage run student-cauchy --replications 1e4 --out first-study",
          {{"SUITE", "", "a name from salvage list, or a TOML file", Option::Kind::required},
           seed_option(),
           {"--replications", "N", "per cell, in place of the suite's number"},
           threads_option(),
           {"--out", "DIR", "save the run in this folder"},
           format_option(plain_formats)},
          run};
}

}  // namespace salvage::cli
