#include "core/scheme/batch_accept_reject.hpp"

#include "core/base/text.hpp"
#include "core/fit/fitted_mixture.hpp"
#include "core/language/scope.hpp"
#include "core/scheme/acceptance.hpp"
#include "core/scheme/gathered_points.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {

namespace {

bool holds(const Box& box, const Draws& draws, size_t j) {
  for (size_t i = 0; i < box.size(); ++i) {
    if (!box[i].range().holds(draws.z[i][j])) return false;
  }
  return true;
}

}  // namespace

BatchAcceptReject::BatchAcceptReject(const Distribution& proposal, double log_bound,
                                     std::optional<double> log_integral, Planner& planner)
    : sampler_(proposal.sampler(planner)),
      log_proposal_({Ranges(sampler_->reach).simplify(proposal.density.expr())}),
      log_bound_(log_bound) {
  set_points(proposal.support, proposal.variables);
  columns = dimension;
  identity.add("callable").add(proposal.identity);
  description = fmt::format("a function from {}, M = {}", proposal.text, from_log(log_bound));
  work_each = work::batch_target;
  proposals_per_unit = 2;  // a pilot run would cost calls
  calls_user_code = true;
  largest_batch = 4096;
  if (!log_integral) {
    provenance.lacks[Need::rate] = "it needs the target's log_integral";
    return;
  }
  provenance.acceptance_rate = std::exp(*log_integral - log_bound);
  if (!(provenance.acceptance_rate > 0 && provenance.acceptance_rate <= 1)) {
    throw invalid("log_bound is below log_integral, or is not finite",
                  "no bound can be less than the target's integral");
  }
}

void BatchAcceptReject::adopt(const FittedMixture& fitted, const Box& limits) {
  kept_ = fitted.kept;
  bulk_ = fitted.bulk;
  has_searched_bound = true;
  verdict = join(fitted.warnings(limits), "; ");
  proposals_per_unit = std::max(std::exp(log_bound_ - fitted.log_integral), 1.0);
}

void BatchAcceptReject::draw_points(const Positions& at, const Draws& out, double* u,
                                    double* log_proposal) const {
  const Scratch for_point(1);
  for (size_t start = 0; start < at.count; start += batch_size) {
    Positions part = at;
    part.proposal = at.proposal_of(start);
    part.count = std::min(batch_size, at.count - start);
    std::array<double*, max_columns> z;
    for (size_t i = 0; i < dimension; ++i) z[i] = out.z[i] + start;
    fill_uniforms(part, 0, for_point[0], u + start);
    sampler_->draw(part, 1, for_point[0], z.data());
  }
  log_proposal_.run(out.z.data(), &log_proposal, at.count);
}

// A replication that wants k more acceptances is sure to use its next k proposals. Each round
// evaluates just those, so the function never sees a point beyond the end of a run.
void BatchAcceptReject::propose(const Positions& at, const Draws& out, Carry& carry) const {
  const Scratch scratch(2, at.count);
  double* const u = scratch[0];
  double* const log_proposal = scratch[1];
  draw_points(at, out, u, log_proposal);
  std::fill_n(out.w, at.count, 0.0);

  const size_t lanes = at.layout == Layout::across ? lane_count : 1;
  Lanes wanted = carry.wanted;
  std::array<size_t, lane_count> next{0, 1, 2, 3, 4, 5, 6, 7};
  GatheredPoints points(dimension);
  do {
    points.clear();
    for (size_t lane = 0; lane < lanes; ++lane) {
      for (size_t k = 0; real(k) < wanted[lane] && next[lane] < at.count; next[lane] += lanes) {
        if (!holds(kept_, out, next[lane])) continue;
        points.add(out.z.data(), next[lane], at.replication + lane);
        ++k;
      }
    }
    points.evaluate(log_target, out.w);
    for (const size_t j : points.entries()) {
      out.w[j] = std::exp(out.w[j] - log_proposal[j] - log_bound_);
      if (!(out.w[j] < infinity) && !holds(bulk_, out, j)) out.w[j] = 0;
      wanted[at.lane_of(j)] -= real(u[j] <= out.w[j]);
    }
  } while (!points.entries().empty());
  accept_or_reject(out, u, at.count, dimension, log_bound_);
}

}  // namespace salvage
