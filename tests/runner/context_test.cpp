#include <future>
#include <thread>

#include "runner/io/files.hpp"
#include "salvage/salvage.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

const Problem student_pair{.target = "student_t(3)", .proposal = "cauchy(0, 1)"};
const EstimateRequest endless{student_pair, max_n, {"x"}, {}, 1};
const RunRequest brief{.suite = {"gamma"}, .replications = 300};

// Stops at the first progress that it hears of in a stage.
struct Stopper {
  explicit Stopper(Progress::Stage stage) {
    context = {.stop = source.get_token(), .on_progress = [this, stage](const Progress& progress) {
                 CHECK(std::this_thread::get_id() == caller);
                 if (progress.stage != stage ||
                     (stage == Progress::Stage::drawing && progress.proposals == 0))
                   return;
                 heard = progress;
                 source.request_stop();
               }};
  }
  StopSource source;
  std::thread::id caller = std::this_thread::get_id();
  Context context;
  Progress heard;
};

bool is_interrupted(const std::function<void()>& action) {
  return !error_of(action, Fault::interrupted).empty();
}

TEST_CASE("a stop ends its own call alone, and a later call works") {
  const std::string expected = run(brief).render(Format::csv);
  auto beside = std::async(std::launch::async, [] {
    std::string last;
    for (int k = 0; k < 5; ++k) last = run(brief, {.threads = 2}).render(Format::csv);
    return last;
  });
  Stopper stopper(Progress::Stage::drawing);
  CHECK(is_interrupted([&] { estimate(endless, stopper.context); }));
  CHECK((stopper.heard.share > 0 && stopper.heard.share < 1));
  CHECK(is_interrupted([&] { run(brief, stopper.context); }));
  CHECK((beside.get() == expected));
  CHECK((run(brief).render(Format::csv) == expected));
}

TEST_CASE("a token alone stops a call from another thread") {
  StopSource source;
  const SampleRequest request{
      .problem = student_pair,
      .n = max_n,
      .sink = TextSink{Format::csv, [&](std::string_view /*text*/) { source.request_stop(); }}};
  CHECK(is_interrupted([&] { sample(request, {.stop = source.get_token()}); }));
}

TEST_CASE("recycle stops after it has read its log") {
  StopSource source;
  const std::vector<double> halves(100, 0.5);
  RecycleRequest request{.h = {"x"}};
  request.columns = {{"x", halves}, {"w", halves}};
  // The note on the estimators comes between the reading and the estimates.
  const Context context{.stop = source.get_token(),
                        .on_note = [&](const Note& /*note*/) { source.request_stop(); }};
  CHECK(is_interrupted([&] { recycle(request, context); }));
}

TEST_CASE("planning reports what it is doing, and stops") {
  std::string scales = "1";
  for (int k = 2; k <= 20'000; ++k) scales += fmt::format(", {}", k);
  const SuiteSource suite{.toml =
                              "[[experiment]]\ntarget = 'normal(0, s)'\nproposal = 'student_t(?, "
                              "?, ?)'\nn = 1\nh = ['x']\nparams = {s = [" +
                              scales + "]}"};
  Stopper stopper(Progress::Stage::planning);
  CHECK(is_interrupted([&] { run({suite}, stopper.context); }));
  CHECK(stopper.heard.what.starts_with("the "));
}

TEST_CASE("a search asks whether to stop as it goes, and takes a stop for no verdict") {
  struct Impatient final : PlanningObserver {
    void planning(const char* /*what*/) override {}
    void check_stop() const override {
      if (++checks == 4) throw Stopped();
    }
    mutable int checks = 0;
  };
  Planner impatient(std::make_shared<Impatient>());
  CHECK_THROWS_AS(
      find_envelope(distribution("normal()"), parse("student_t(?, ?, ?)"), {}, impatient), Stopped);
  CHECK(impatient.spent() < 500'000);
}

TEST_CASE("a callback's exception comes back as itself, and leaves a folder that resumes") {
  const ScratchFolder scratch;
  RunRequest request{.suite = {"student-cauchy"}, .replications = 1e12, .out = scratch / "out"};
  const Context impatient{.on_progress = [](const Progress& progress) {
    if (progress.proposals > 1'000'000) throw std::domain_error("mine");
  }};
  CHECK_THROWS_AS(run(request, impatient), std::domain_error);
  const RerunResult so_far = rerun({scratch / "out"});
  CHECK((so_far.identical && !so_far.complete));
}

TEST_CASE("notes come on the calling thread, and warnings stay in the result") {
  std::vector<Note> notes;
  const Context context{.on_note =
                            [&, caller = std::this_thread::get_id()](const Note& note) {
                              CHECK(std::this_thread::get_id() == caller);
                              notes.push_back(note);
                            },
                        .on_progress = [](const Progress& /*progress*/) {}};
  const uint64_t seed = sample({student_pair, 1}, context).seed;
  CHECK(mentions(notes.at(0).text, {fmt::format("give seed {}", seed)}));
  const std::vector<double> halves(200, 0.5), ones(200, 1);
  const RecycleResult result =
      recycle({.columns = {{"w", halves}, {"accepted", ones}}, .h = {"w"}}, context);
  CHECK(notes.at(1).level == Note::Level::warning);
  CHECK(result.warnings == std::vector{notes[1].text});
}

}  // namespace
}  // namespace salvage::test
