#include "runner/folder/saved_run.hpp"
#include "runner/io/files.hpp"
#include "salvage/salvage.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

const SuiteSource every_scheme{SALVAGE_TEST_DATA "/release/every-scheme.toml"};
const SuiteSource tuned{.toml =
                            "seed = 1\n[[experiment]]\ntarget = 'normal()'\nproposal = 'cauchy(0, "
                            "?)'\nn = 20\nh = ['x^2']"};

std::string contents(const std::string& path) { return read_file(path, 1U << 26U); }

// The plan of a folder, as a planner of another release might have made it.
void plan_otherwise(const std::string& folder) {
  Plan plan = *SavedRun(folder).plan();
  const auto findings = std::make_shared<Findings>();
  const Digest wider =
      Digest(distribution("normal()").identity).add(distribution("cauchy(0, 2)").identity);
  for (const Findings::Key& key : plan.findings->keys()) {
    Finding finding = *plan.findings->get(key);
    if (key.first == "tuned") finding.numbers.at("values") = {2};
    if (key.first == "bound") finding.numbers.at("upper") = {std::log(4)};
    findings->add({key.first, key.first == "bound" ? wider : key.second}, finding);
  }
  plan.findings = findings;
  plan.cells[0].truths[0].value = 1.001;
  plan.cells[0].partition = {Layout::along, 4, 16};
  write_file(folder + "/plan.jsonl", plan.text());
  for (const char* name : {"/checkpoint", "/checkpoint.older"}) remove_path(folder + name);
}

TEST_CASE("a stored plan reads back to the same text, and leaves nothing to search for") {
  const Context context;
  Call call(context);
  const Study study = plan_study(load_suite(every_scheme), call, Plan{});
  const std::string text = study.plan().text();
  const Plan stored = Plan::parse(text);
  CHECK((plan_study(study.suite, call, stored).plan().text() == text));

  Planner recalling({}, stored.findings);
  const Scope scope{.names = {{"shape", 2.5}}};
  const FoundEnvelope found =
      find_envelope(make_distribution(parse("gamma(shape, rate=2)"), scope, recalling),
                    parse("exponential(rate=?)"), scope, recalling);
  CHECK_NEAR(found.tuned.at(0).second, 0.8, 1e-4);
  (void)make_distribution(parse("density(exp(-x), lower=1)"), {}, recalling).sampler(recalling);
  CHECK(recalling.spent() == 0);
}

TEST_CASE("resume, extend, rerun, replay and merge go by the stored plan") {
  const ScratchFolder scratch;
  const auto run_in = [&](const std::string& name, uint64_t replications,
                          std::optional<Shard> shard = {}) {
    return run(
        {.suite = tuned, .replications = replications, .out = scratch / name, .shard = shard});
  };
  for (const auto& [name, shard] : std::map<std::string, std::optional<Shard>>{
           {"whole", {}}, {"a", Shard{1, 2}}, {"b", Shard{2, 2}}}) {
    run_in(name, shard ? 1000 : 10, shard);
    plan_otherwise(scratch / name);
    run_in(name, shard ? 1000 : 10, shard);
  }
  const RunResult extended = run_in("whole", 1000);
  CHECK(extended.rows()[0].truth == 1.001);
  CHECK_NEAR(extended.rows()[0].acceptance, 0.25, 0.04);
  CHECK(mentions(extended.render(Format::table), {"scale=2), M = 4"}));
  CHECK(SavedRun(scratch / "whole").checkpoint(planned(load_suite(tuned)))->trees[0].block_size() ==
        4);
  CHECK(rerun({scratch / "whole"}).identical);
  CHECK(merge({{scratch / "b", scratch / "a"}, scratch / "merged"}).render(Format::csv) ==
        extended.render(Format::csv));

  const ReplayResult draws = replay({scratch / "merged", 1, 1});
  const double x = draws.values[0];
  CHECK_NEAR(draws.values[1],
             std::exp(-x * x / 2) / std::sqrt(2 * pi) / 4 * (2 * pi * (1 + x * x / 4)), 1e-14);
}

TEST_CASE("bounds that a schedule finds as it runs are stored too") {
  const ScratchFolder scratch;
  const SuiteSource suite{.toml =
                              "[[experiment]]\nscheme = 'generalized'\ntarget = "
                              "'normal()'\nschedule = 'laplace(0, 1 + 1/i)'\nn = 150\nh = ['x']"};
  run({suite, 1, 1, {}, scratch / "out"});
  CHECK(SavedRun(scratch / "out").plan()->findings->size() >= replay({scratch / "out"}).rows());
}

TEST_CASE("a search that a plan lacks does not join its saved work in silence") {
  const ScratchFolder scratch;
  run({.suite = tuned, .replications = 100, .out = scratch.path});
  Plan plan = Plan::parse(contents(scratch / "plan.jsonl"));
  plan.findings = std::make_shared<Findings>();
  Checkpoint checkpoint = Checkpoint::decode(contents(scratch / "checkpoint"));
  checkpoint.fingerprint = plan.fingerprint = Digest().add("of another bound").hex();
  write_file(scratch / "checkpoint", checkpoint.encode());
  write_file(scratch / "plan.jsonl", plan.text());
  std::string heard;
  run({.suite = tuned, .replications = 200, .out = scratch.path},
      {.on_note = [&](const Note& note) { heard += note.text; }});
  CHECK(mentions(heard, {"only part of a plan", "saved replications are kept"}));
}

TEST_CASE("a damaged plan is refused, and without it the saved work is kept") {
  const ScratchFolder scratch;
  const std::string path = scratch / "out/plan.jsonl";
  run({.suite = tuned, .replications = 100, .out = scratch / "out"});
  std::string text = contents(path);
  text.replace(text.find("\"upper\":0.4"), 11, "\"upper\":0.3");
  write_file(path, text);
  const RunRequest more{.suite = tuned, .replications = 300, .out = scratch / "out"};
  CHECK(mentions(error_of([&] { run(more); }, Fault::failed),
                 {"plan.jsonl is damaged", "remove that file"}));
  remove_path(path);
  CHECK(run(more).render(Format::csv) ==
        run({.suite = tuned, .replications = 300}).render(Format::csv));
  CHECK(exists(path));
}

TEST_CASE(
    "a folder of format 1 whose bound has been mended keeps its work and its truths, and says so") {
  const ScratchFolder scratch;
  const std::string saved = SALVAGE_TEST_DATA "/release/folders/finished/";
  for (const std::string& name : names_in(saved))
    write_file(scratch / name, contents(saved + name));
  Checkpoint checkpoint = Checkpoint::decode(contents(scratch / "checkpoint"));
  checkpoint.fingerprint = Digest().add("of another bound").hex();
  checkpoint.truths[0][0] = checkpoint.truths[1][0] = 3.5;
  // A mark on the saved work, in its last block, which is not full.
  constexpr uint64_t mark = uint64_t{1} << 40U;
  MergeTree marked(checkpoint.trees[0].block_size());
  for (MergeTree::Subtree subtree : checkpoint.trees[0].subtrees()) {
    if (subtree == checkpoint.trees[0].subtrees().back()) subtree.tally.proposals += mark;
    marked.append(subtree);
  }
  REQUIRE(marked.end_replication() % marked.block_size() != 0);
  checkpoint.trees[0] = marked;
  write_file(scratch / "checkpoint", checkpoint.encode());

  std::string heard;
  const Context context{.on_note = [&](const Note& note) { heard += note.text; }};
  const RunRow row =
      run({.suite = every_scheme, .replications = 2600, .out = scratch.path}, context).rows()[0];
  CHECK(mentions(
      heard, {"finds other bounds", "saved replications are kept", "going on from the 37,500"}));
  CHECK((row.truth == 3.5 && row.replications == 2600 && row.acceptance < 1e-4));
  CHECK(SavedRun(scratch.path).record.format == 2);
  CHECK(mentions(rerun({scratch.path}).likely_cause, {"before its bounds were mended"}));
}

}  // namespace
}  // namespace salvage::test
