#include "core/scheme/accept_reject.hpp"

#include "core/base/text.hpp"
#include "core/envelope/precision.hpp"
#include "core/scheme/acceptance.hpp"

namespace salvage {

AcceptReject::AcceptReject(Envelope checked) : envelope(std::move(checked)) {
  set_points(envelope.target.support, envelope.target.variables);
  columns = envelope.columns;
  identity.add("accept-reject").add(envelope.target.identity).add(envelope.proposal->identity);
  description = fmt::format("{} from {}, M = {}", envelope.target.text, envelope.proposal->text,
                            from_log(envelope.log_bound));
  notice = join(envelope.warnings, "; ");
  unmeasured = envelope.unmeasured;
  has_searched_bound = envelope.proposal->is_searched;
  provenance.acceptance_rate = envelope.acceptance_rate;
  if (std::isnan(envelope.acceptance_rate)) {
    provenance.lacks[Need::rate] =
        "quadrature could not give the target's integral, and so the exact acceptance rate";
  }
  proposals_per_unit = 1 / envelope.rough_acceptance;
  work_each = work::accept_reject + envelope.work_each;
}

void AcceptReject::propose(const Positions& at, const Draws& out, Carry& /*carry*/) const {
  alignas(64) std::array<double, batch_size> for_point;
  alignas(64) std::array<double, batch_size> for_flag;
  fill_uniforms(at, 0, for_point.data(), for_flag.data());
  propose_from(at, for_point.data(), for_flag.data(), out);
}

void AcceptReject::propose_from(const Positions& at, const double* for_point,
                                const double* for_flag, const Draws& out) const {
  const auto draw_into = [&](double* const* z) {
    envelope.sampler->draw(at, 1, for_point, z);
    envelope.weight.run(z, &out.w, at.count);
  };
  if (envelope.sampler->reach.size() == columns) {
    draw_into(out.z.data());
  } else {
    // The column that serves w alone can borrow that of the flags, which are set last.
    std::array<double*, max_columns> z;
    *std::copy_n(out.z.begin(), columns, z.begin()) = out.accepted;
    draw_into(z.data());
  }
  accept_or_reject(out, for_flag, at.count, dimension, envelope.log_bound, own_names);
}

Truth AcceptReject::truth(const Expr& h, Planner& planner) const {
  return expectation(envelope.target, h, planner);
}

int AcceptReject::infinite_weighted_moment(const Expr& h, Planner& planner) const {
  const Distribution target = carefully(envelope.target);
  // With a built envelope w is near 1 everywhere, and tames nothing.
  const LogForm weight = envelope.proposal->is_built ? LogForm{} : envelope.proposal->ratio(target);
  return finite_moments(target.density, target.support, h, planner, weight).infinite_moment;
}

std::string AcceptReject::caution(const std::optional<Expr>& h, Planner& planner) const {
  return blur_warning(envelope, h, planner);
}

}  // namespace salvage
