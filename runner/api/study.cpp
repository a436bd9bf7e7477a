#include "salvage/study.hpp"

#include "core/family/catalogue.hpp"
#include "core/replication/replicator.hpp"
#include "core/scheme/acceptance.hpp"
#include "core/simd/scratch.hpp"
#include "core/stats/score.hpp"
#include "runner/api/user_code.hpp"
#include "runner/engine/engine.hpp"

namespace salvage {
namespace {

// Proposals come from the SIMD path. The user's functions see only those that a replication uses,
// and each h travels as a further column.
class CallableScheme final : public Scheme {
 public:
  CallableScheme(const CallableStudy& study, const Distribution& proposal)
      : study_(study),
        sampler_(proposal.sampler()),
        log_proposal_({Ranges(sampler_->reach).simplify(proposal.density.expr())}) {
    dimension = proposal.dimension();
    columns = dimension + study.functions.size();
    if (columns > max_columns)
      throw bad_input(
          fmt::format("dimensions and functions number more than {} together", max_columns),
          "use fewer functions");
    identity.add("callable").add(proposal.identity);
    work_each = work::batch_target;
    proposals_per_unit = 2;
    if (!study.log_integral) {
      provenance.lacks[Need::rate] = "it needs CallableStudy::log_integral";
      return;
    }
    provenance.acceptance_rate = std::exp(*study.log_integral - *study.log_bound);
    if (!(provenance.acceptance_rate > 0 && provenance.acceptance_rate <= 1)) {
      throw invalid("log_bound is below log_integral, or is not finite",
                    "no bound can be less than the target's integral");
    }
  }

  void propose(const Positions& at, const Draws& out, Carry& carry) const override {
    const Scratch scratch(3);
    fill_uniforms(at, 0, scratch[0], scratch[1]);
    sampler_->draw(at, 1, scratch[0], out.z.data());
    log_proposal_.run(out.z.data(), scratch.data() + 2, at.count);
    for_each_wanted(at, out, carry, [&](size_t j, uint64_t /*failures*/) {
      std::array<double, max_columns> coordinates;
      for (size_t i = 0; i < dimension; ++i) coordinates[i] = out.z[i][j];
      const Point point{{coordinates.data(), dimension}};
      in_replication(at.replication + at.lane_of(j), [&] {
        out.w[j] = std::exp(study_.log_target(point) - scratch[2][j] - *study_.log_bound);
        for (size_t f = 0; f < study_.functions.size(); ++f)
          out.z[dimension + f][j] = out.w[j] > 0 ? study_.functions[f].h(point) : 0;
      });
      return scratch[1][j] <= out.w[j];
    });
    accept_or_reject(out, scratch[1], at.count, dimension,
                     *study_.log_bound);  // which checks every w
  }

  [[nodiscard]] Truth truth(const Expr& /*h*/) const override { return {}; }

 private:
  const CallableStudy& study_;
  SamplerPtr sampler_;
  Program log_proposal_;
};

}  // namespace

std::vector<StudyResult> run_study(const CallableStudy& study, const RunOptions& options) {
  check(options);
  if (!study.log_target || !study.log_bound || study.n == 0 || study.functions.empty() ||
      study.estimators.empty()) {
    throw bad_input("the study is not whole",
                    "set log_target, proposal, log_bound, n, functions and estimators");
  }
  Cell cell{std::make_shared<CallableScheme>(
                study, normalised(make_distribution(parse(study.proposal), {}))),
            study.n};
  cell.estimators = choose_estimators(study.estimators, cell.scheme->provenance);
  cell.max_proposals = std::clamp<uint64_t>(study.max_proposals, 1, cell.max_proposals);
  for (size_t f = 0; f < study.functions.size(); ++f) {
    cell.integrands.push_back({fmt::format("function {}", f),
                               Expr::variable(cell.scheme->dimension + f),
                               {study.functions[f].truth.value_or(unknown)}});
  }
  MergeTree tree(cell.block_size());
  Engine engine(options.threads);
  engine.run(
      {{&tree, options.replications, [&]() -> Job::Runner {
          return [replicator = std::make_shared<Replicator>(
                      cell, options.seed, [&](uint64_t /*proposals*/) { engine.check_stop(); })](
                     uint64_t first, uint64_t count) { return replicator->run(first, count); };
        }}});
  const Tally tally = tree.total();
  std::vector<StudyResult> results;
  for (size_t k = 0; k < tally.outputs.size(); ++k) {
    const size_t f = k / study.estimators.size();
    const Score s = score(tally.outputs[k], cell.integrands[f].truth.value);
    results.push_back({f, study.estimators[k % study.estimators.size()], s.mean, s.bias, s.bias_se,
                       s.variance, s.mse, s.mse_se, s.reduction, s.reduction_se,
                       real(tally.accepted) / real(tally.proposals)});
  }
  return results;
}

}  // namespace salvage
