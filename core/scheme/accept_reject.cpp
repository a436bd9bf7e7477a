#include "core/scheme/accept_reject.hpp"

#include "core/base/text.hpp"
#include "core/scheme/acceptance.hpp"

namespace salvage {

AcceptReject::AcceptReject(Envelope checked)
    : envelope(std::move(checked)), weight_({envelope.weight}) {
  dimension = envelope.target.dimension();
  columns = envelope.sampler->reach.size();
  variables = Scope().with_variables(dimension).names;
  identity.add("accept-reject").add(envelope.target.identity).add(envelope.proposal->identity);
  description = fmt::format("{} from {}, M = {}", envelope.target.text, envelope.proposal->text,
                            from_log(envelope.log_bound));
  verdict = doubt_text(envelope.bound.supremum.doubt);
  provenance.acceptance_rate = envelope.acceptance_rate;
  if (std::isnan(envelope.acceptance_rate)) {
    provenance.lacks[Need::rate] =
        "quadrature could not give the target's integral, and so the exact acceptance rate";
  }
  proposals_per_unit = 1 / envelope.rough_acceptance;
  work_each = work::accept_reject + envelope.sampler->work_each + weight_.work_each();
}

void AcceptReject::propose(const Positions& at, const Draws& out, Carry& /*carry*/) const {
  alignas(64) std::array<double, batch_size> for_point;
  alignas(64) std::array<double, batch_size> for_flag;
  fill_uniforms(at, 0, for_point.data(), for_flag.data());
  envelope.sampler->draw(at, 1, for_point.data(), out.z.data());
  weight_.run(out.z.data(), &out.w, at.count);
  accept_or_reject(out, for_flag.data(), at.count, dimension, envelope.log_bound);
}

Truth AcceptReject::truth(const Expr& h, Planner& planner) const {
  const Distribution& target = envelope.target;
  return expectation(target.density, target.log_mass, target.support, h, planner);
}

int AcceptReject::infinite_weighted_moment(const Expr& h, Planner& planner) const {
  const Distribution& target = envelope.target;
  // With a built envelope w is near 1 everywhere, and tames nothing.
  const LogForm weight = envelope.proposal->is_built ? LogForm{} : envelope.proposal->ratio(target);
  return infinite_moment(target.density, target.support, h, weight, planner);
}

}  // namespace salvage
