// run_study(), as a suite of one experiment.
#include "salvage/study.hpp"

#include "core/family/catalogue.hpp"
#include "core/scheme/acceptance.hpp"
#include "core/scheme/batch_accept_reject.hpp"
#include "core/simd/scratch.hpp"
#include "runner/api/user_code.hpp"
#include "runner/verbs/run_suite.hpp"

namespace salvage {
namespace {

std::string column_name(size_t function) { return fmt::format("h{}", function); }

// Each h is called straight after the target, at the same point, so it may use what the target has
// left behind. Its values travel as a further column.
class PointByPoint final : public BatchAcceptReject {
 public:
  PointByPoint(const CallableStudy& study, double log_bound, Planner& planner)
      : BatchAcceptReject(
            {normalised(make_distribution(parse(study.proposal), {}, planner)), planner}, log_bound,
            study.log_integral),
        study_(study) {
    for (size_t f = 0; f < study.functions.size(); ++f)
      variables[column_name(f)] = Expr::variable(columns++);
    if (columns > max_columns) {
      throw bad_input(
          fmt::format("dimensions and functions number more than {} together", max_columns),
          "use fewer functions");
    }
    largest_batch = batch_size;
  }

  void propose(const Positions& at, const Draws& out, Carry& carry) const override {
    const Scratch scratch(2);
    double* const u = scratch[0];
    double* const log_proposal = scratch[1];
    source.draw(at, out.z.data(), log_proposal, u);
    for_each_wanted(at, out, carry, [&](size_t j, uint64_t /*failures*/) {
      std::array<double, max_columns> coordinates;
      for (size_t i = 0; i < dimension; ++i) coordinates[i] = out.z[i][j];
      const Point point{{coordinates.data(), dimension}};
      in_replication(at.replication + at.lane_of(j), [&] {
        out.w[j] = std::exp(study_.log_target(point) - log_proposal[j] - log_bound());
        for (size_t f = 0; f < study_.functions.size(); ++f)
          out.z[dimension + f][j] = out.w[j] > 0 ? study_.functions[f].h(point) : 0;
      });
      return u[j] <= out.w[j];
    });
    accept_or_reject(out, u, at.count, dimension, log_bound());
  }

 private:
  const CallableStudy& study_;
};

Experiment experiment_of(const CallableStudy& study) {
  if (!study.log_target || !study.log_bound || study.n == 0 || study.functions.empty() ||
      study.estimators.empty()) {
    throw bad_input("the study is not whole",
                    "set log_target, proposal, log_bound, n, functions and estimators");
  }
  Experiment experiment{
      .name = "callables",
      .scheme = SchemeMaker([&study, log_bound = *study.log_bound](Planner& planner) {
        return std::make_shared<PointByPoint>(study, log_bound, planner);
      }),
      .sizes = {study.n},
      .estimators = {study.estimators},
      .max_proposals = {std::clamp<uint64_t>(study.max_proposals, 1, max_proposal_count)}};
  for (const CallableStudy::Function& function : study.functions) {
    const std::string name = fmt::format("function {}", experiment.functions.size());
    experiment.functions.emplace_back(name, Formula(column_name(experiment.functions.size())));
    if (std::isfinite(function.truth.value_or(unknown))) experiment.truths[name] = *function.truth;
  }
  return experiment;
}

}  // namespace

std::vector<StudyResult> run_study(const CallableStudy& study, const RunOptions& options) {
  check(options);
  const Context context{.threads = options.threads};
  Call call(context);
  const RunResult whole = call.result_of([&] {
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
