#include "core/scheme/metropolis.hpp"

#include "core/base/text.hpp"
#include "core/density/ratio.hpp"
#include "core/envelope/unrounded.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {

Metropolis::Metropolis(FoundEnvelope found, Planner& planner)
    : envelope(std::move(found)),
      sampler_(envelope.proposal->sampler(planner)),
      log_({log_of(Expr::variable(0))}),
      exp_({exp_of(Expr::variable(0))}) {
  // The chain would never visit part of the target, and nothing in its output would show it.
  if (envelope.bound.status == Bound::Status::support_mismatch)
    throw envelope.refusal(planner, true);
  const LogForm ratio = envelope.proposal->ratio(envelope.target);
  const Expr log_sign = log_of(
      Ranges(sampler_->reach).simplify(select(ratio.guard, ratio.sign, 1)));  // NaN if negative
  const Expr size = log_ratio(ratio, sampler_->reach);
  const Expr rounded =
      log_sign.is(0) ? size : select(equal(size, -infinity), size, size + log_sign);
  log_ratio_ = Program({rounded});
  work_each = work::metropolis + sampler_->work_each + log_ratio_.work_each();
  if (const auto unrounded = Unrounded::of(*envelope.proposal, envelope.target, planner)) {
    sampler_ = unrounded->sampler;
    log_ratio_ = Program({unrounded->log_ratio(rounded)});
  }

  // A chain may start outside the support.
  set_points(Box(envelope.target.dimension()), envelope.target.variables);
  columns = dimension + 1;
  has_memory = has_dependent_draws = true;
  stops_at_nth_acceptance = false;
  identity.add("metropolis").add(envelope.target.identity).add(envelope.proposal->identity);
  description = fmt::format("a Metropolis chain for {} from {}", envelope.target.text,
                            envelope.proposal->text);
  std::vector<std::string> doubts = envelope.target.warnings;
  if (envelope.bound.status == Bound::Status::unbounded)
    doubts.emplace_back("f/g has no bound, so the chain can stick for very long");
  if (!Ranges(sampler_->reach).simplify(inside(envelope.target.support)).is(1)) {
    doubts.emplace_back(
        "the chain may start outside the target's support, which biases short chains, and h must "
        "be defined there");
  }
  notice = join(doubts, "; ");
  provenance = {.design = Design::chain, .ratio_column = dimension};
}

void Metropolis::propose(const Positions& at, const Draws& out, Carry& carry) const {
  const Scratch scratch(4);
  double* const log_u = scratch[2];
  double* const log_chance = scratch[3];
  double* const ratios = out.z[dimension];
  fill_uniforms(at, 0, scratch[0], scratch[1]);
  std::array<double*, max_columns> z;
  *std::copy_n(out.z.begin(), dimension, z.begin()) = log_chance;  // room for an unrounded ratio
  sampler_->draw(at, 1, scratch[0], z.data());
  log_ratio_.run(z.data(), &ratios, at.count);
  log_.run(scratch.data() + 1, &log_u, at.count);
  for (size_t j = 0; j < at.count; ++j) {
    if (!(ratios[j] < infinity)) {
      throw invalid(fmt::format("f/g is negative, infinite or not a number at {}",
                                point_text(out.point(j, dimension), own_names)),
                    "correct the target's formula, or exclude that point with lower= and upper=");
    }
    double& current = carry.state[at.lane_of(j)];
    log_chance[j] = at.proposal_of(j) == 0 || ratios[j] >= current ? 0 : ratios[j] - current;
    const bool moves = log_u[j] <= log_chance[j];
    out.accepted[j] = real(moves);
    if (moves) current = ratios[j];
  }
  exp_.run(&log_chance, &out.w, at.count);
}

Truth Metropolis::truth(const Expr& h, Planner& planner) const {
  Truth truth = expectation(envelope.target, h, planner);
  // The first state is a draw of the proposal, and has a share of every estimate.
  if (const Distribution* start = envelope.proposal->named())
    truth.join(finite_moments(*start, h, planner));
  return truth;
}

}  // namespace salvage
