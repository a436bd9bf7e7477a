#include "tests/support/helpers.hpp"

#include <numeric>

#include "runner/io/files.hpp"
#include "runner/study/execution.hpp"

namespace salvage::test {

Planner& planner() {
  thread_local Planner own;
  return own;
}

ScratchFolder::ScratchFolder() : path("/tmp/salvage-test-XXXXXX") {
  REQUIRE(mkdtemp(path.data()) != nullptr);
}

ScratchFolder::~ScratchFolder() { remove_path(path); }

Study planned(const Suite& suite) {
  const Context context;
  Call call(context);
  return plan_study(suite, call);
}

void on_each_path(const std::function<void()>& action) {
  const simd::Path before = simd::active_path();
  for (const simd::Path path : simd::available_paths()) {
    INFO("on the path ", std::string(simd::name_of(path)));
    simd::chosen_path() = path;
    action();
  }
  simd::chosen_path() = before;
}

Expr formula(const std::string& text, size_t dimension) {
  return bind(parse(text), Scope().with_variables(Box(dimension)));
}

double value_of(const std::string& text, double x) {
  return substitute(formula(text), {x}).value();
}

Distribution distribution(const std::string& text) {
  return make_distribution(parse(text), {}, planner());
}

Envelope envelope_of(const std::string& target, const std::string& proposal) {
  return Envelope(find_envelope(distribution(target),
                                proposal.empty() ? std::nullopt : std::optional(parse(proposal)),
                                {}, planner()),
                  planner());
}

std::string error_of(const std::function<void()>& action, Fault fault) {
  try {
    action();
  } catch (const Error& error) {
    if (error.fault() == fault) return error.what();
    MESSAGE("the wrong kind of error: ", std::string(error.what()));
  }
  return "";
}

bool mentions(const std::string& message, const std::vector<std::string>& parts) {
  const bool all = std::all_of(parts.begin(), parts.end(), [&](const std::string& part) {
    return message.find(part) != std::string::npos;
  });
  if (!all) MESSAGE("the message was: ", message);
  return all;
}

bool near(double a, double b, double tolerance, double least_size) {
  const double gap = std::abs(a - b);
  const bool is_near =
      a == b ||
      (std::isfinite(gap) && gap <= tolerance * std::max({least_size, std::abs(a), std::abs(b)}));
  if (!is_near) MESSAGE(fmt::format("{} is not within {} of {}", a, tolerance, b));
  return is_near;
}

Outcome::Outcome(const std::string& suite, uint64_t replications, uint64_t seed) {
  study = planned(
      parse_suite(suite.starts_with("[[") ? suite : "[[experiment]]\n" + suite, "test.toml"));
  const Context context;
  Call call(context);
  const Goal goal{replications};
  std::vector<MergeTree> trees = goal.empty_trees(study);
  Execution{study, seed, call}.run(goal, trees);
  results.emplace(study, seed, trees);
}

const ResultRow& Outcome::row(const std::string& h, const std::string& estimator,
                              size_t cell) const {
  for (const ResultRow& row : results->rows) {
    const StudyCell& planned = study.cells[row.cell];
    if (row.cell == cell && planned.integrands[row.function].name == h &&
        planned.estimators[row.estimator]->name == estimator) {
      return row;
    }
  }
  throw std::out_of_range("no row for " + h + " and " + estimator);
}

double chi_square_excess(const std::vector<double>& counts,
                         const std::vector<double>& probabilities) {
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  double statistic = 0;
  for (size_t k = 0; k < counts.size(); ++k) {
    statistic += square(counts[k] - total * probabilities[k]) / (total * probabilities[k]);
  }
  const double df = real(counts.size() - 1);
  return (std::cbrt(statistic / df) - 1 + 2 / (9 * df)) / std::sqrt(2 / (9 * df));
}

}  // namespace salvage::test
