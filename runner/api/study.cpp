// run_study(), as a suite of one experiment whose target and functions are batch functions.
#include "salvage/study.hpp"

#include "runner/api/user_code.hpp"
#include "runner/verbs/run_suite.hpp"

namespace salvage {
namespace {

BatchFunction point_by_point(const PointFunction& function) {
  return {[&function](const Batch& points, std::span<double> values) {
    for (size_t j = 0; j < points.size(); ++j)
      values[j] =
          in_replication(points.replications[j] - 1, [&] { return function(Point{points[j]}); });
  }};
}

Experiment experiment_of(const CallableStudy& study) {
  if (!study.log_target || !study.log_bound || study.n == 0 || study.functions.empty() ||
      study.estimators.empty()) {
    throw bad_input("the study is not whole",
                    "set log_target, proposal, log_bound, n, functions and estimators");
  }
  Experiment experiment{
      .name = "callables",
      .scheme = Problem{.target = BatchTarget{point_by_point(study.log_target), study.log_integral},
                        .proposal = Formula(study.proposal),
                        .log_bound = Formula(*study.log_bound)},
      .sizes = {study.n},
      .estimators = {study.estimators},
      .max_proposals = {std::clamp<uint64_t>(study.max_proposals, 1, max_proposal_count)}};
  for (const CallableStudy::Function& function : study.functions) {
    const std::string name = fmt::format("function {}", experiment.functions.size());
    experiment.functions.emplace_back(name, point_by_point(function.h));
    if (std::isfinite(function.truth.value_or(unknown))) experiment.truths[name] = *function.truth;
  }
  return experiment;
}

}  // namespace

std::vector<StudyResult> run_study(const CallableStudy& study, const RunOptions& options) {
  check(options);
  const Context context{.threads = options.threads};
  Call call(context);
  const RunResult whole = call.make([&] {
    return run_suite({.experiments = {experiment_of(study)}},
                     {.seed = options.seed, .replications = options.replications}, call);
  });
  std::vector<StudyResult> results;
  for (const RunRow& row : whole.rows()) {
    results.push_back({results.size() / study.estimators.size(), row.estimator, row.mean, row.bias,
                       row.bias_se, row.variance, row.mse, row.mse_se, row.reduction,
                       row.reduction_se, row.acceptance, row.flags});
  }
  return results;
}

}  // namespace salvage
