#include "core/scheme/batch_accept_reject.hpp"

#include "core/scheme/acceptance.hpp"
#include "core/scheme/gathered_points.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {

BatchAcceptReject::BatchAcceptReject(PointSource its_source, double log_bound,
                                     std::optional<double> log_integral)
    : source(std::move(its_source)),
      log_bound_(log_bound),
      weight_({exp_of(Expr::variable(0) - Expr::variable(1) - log_bound)}) {
  set_points(source.support, source.variables);
  columns = dimension;
  identity.add("callable").add(source.identity);
  work_each = work::batch_target;
  proposals_per_unit = 2;  // a pilot run would cost calls
  calls_user_code = true;
  largest_batch = largest_code_batch;
  if (!log_integral || std::isnan(source.log_mass)) {
    provenance.lacks[Need::rate] =
        fmt::format("it needs the {}'s log_integral", log_integral ? "proposal" : "target");
    return;
  }
  provenance.acceptance_rate = std::exp(*log_integral - log_bound - source.log_mass);
  if (!(provenance.acceptance_rate > 0 && provenance.acceptance_rate <= 1)) {
    throw invalid("log_bound is below log_integral, or is not finite",
                  "no bound can be less than the target's integral");
  }
}

void BatchAcceptReject::propose(const Positions& at, const Draws& out, Carry& carry) const {
  const Scratch scratch(2, at.count);
  double* const u = scratch[0];
  double* const log_proposal = scratch[1];
  source.draw(at, out.z.data(), log_proposal, u);
  if (at.layout == Layout::along && carry.wanted[0] >= real(at.count) &&
      holds_all(kept_, out.z.data(), at.count)) {
    weigh_all(at, out, log_proposal);
  } else {
    weigh_wanted(at, out, log_proposal, u, carry.wanted);
  }
  accept_or_reject(out, u, at.count, dimension, log_bound_);
}

void BatchAcceptReject::weigh_all(const Positions& at, const Draws& out,
                                  const double* log_proposal) const {
  const Scratch points(1, at.count * dimension);
  interleave({out.z.data(), dimension}, at.count, points[0]);
  const Scratch logs(1, at.count);
  fill_rows(logs[0], at.count, unknown);
  std::vector<uint64_t> replications(rows_for(at.count) * lane_count);
  fill_rows(replications.data(), at.count, at.replication + 1);
  log_target({dimension, {points[0], at.count * dimension}, {replications.data(), at.count}},
             {logs[0], at.count});
  weight_.run(std::array<const double*, 2>{logs[0], log_proposal}.data(), &out.w, at.count);
  if (are_within(out.w, at.count, 0, 1)) return;
  for (size_t j = 0; j < at.count; ++j) forgive_far_out(out, j);
}

void BatchAcceptReject::forgive_far_out(const Draws& out, size_t j) const {
  if (!(out.w[j] < infinity) && !holds(bulk_, out.z.data(), j)) out.w[j] = 0;
}

// A replication that wants k more acceptances is sure to use its next k proposals. Each round
// evaluates just those, so the function never sees a point beyond the end of a run.
void BatchAcceptReject::weigh_wanted(const Positions& at, const Draws& out,
                                     const double* log_proposal, const double* u,
                                     Lanes wanted) const {
  std::fill_n(out.w, at.count, 0.0);
  const size_t lanes = at.layout == Layout::across ? lane_count : 1;
  std::array<size_t, lane_count> next{0, 1, 2, 3, 4, 5, 6, 7};
  GatheredPoints points(dimension);
  const Scratch packed(3, at.count);
  do {
    points.clear();
    for (size_t lane = 0; lane < lanes; ++lane) {
      for (size_t k = 0; real(k) < wanted[lane] && next[lane] < at.count; next[lane] += lanes) {
        if (!holds(kept_, out.z.data(), next[lane])) continue;
        points.add(out.z.data(), next[lane], at.replication + lane);
        ++k;
      }
    }
    points.evaluate(log_target, out.w);
    const std::vector<size_t>& entries = points.entries();
    for (size_t k = 0; k < entries.size(); ++k) {
      packed[0][k] = out.w[entries[k]];
      packed[1][k] = log_proposal[entries[k]];
    }
    weight_.run(packed.data(), packed.data() + 2, entries.size());
    for (size_t k = 0; k < entries.size(); ++k) {
      const size_t j = entries[k];
      out.w[j] = packed[2][k];
      forgive_far_out(out, j);
      wanted[at.lane_of(j)] -= real(u[j] <= out.w[j]);
    }
  } while (!points.entries().empty());
}

}  // namespace salvage
