#include "core/scheme/thinning.hpp"

#include <boost/random/poisson_distribution.hpp>

#include "core/base/text.hpp"

namespace salvage {

Thinning::Thinning(Envelope envelope) : points_(std::move(envelope)) {
  set_points(points_.support);
  columns = dimension;
  notice = points_.notice;
  identity.add("thinning").add(points_.identity);
  provenance.design = Design::thinned;
  stops_at_nth_acceptance = false;
  proposals_per_unit =
      std::exp(points_.envelope.log_bound);  // the bound on the intensity times the volume
  if (!(proposals_per_unit > 1e-300 && proposals_per_unit < real(proposal_limit))) {
    throw bad_input(fmt::format("the process would have about {} points before thinning",
                                from_log(points_.envelope.log_bound)),
                    "scale the intensity or the window");
  }
  description = fmt::format("the intensity {}, thinned from {:.6g} points on average",
                            points_.envelope.target.text, proposals_per_unit);
  work_each = points_.work_each + work::poisson_count / std::max(proposals_per_unit, 1.0);
}

uint64_t Thinning::length(uint64_t key, uint64_t replication, uint64_t n) const {
  constexpr uint32_t unused_by_samplers = 1U << 23U;
  Stream stream = Positions{key, replication}.stream(0, unused_by_samplers);
  return static_cast<uint64_t>(
      boost::random::poisson_distribution<std::int64_t>(real(n) * proposals_per_unit)(stream));
}

Truth Thinning::truth(const Expr& h, Planner& planner) const {
  const Distribution& intensity = points_.envelope.target;
  Truth truth = expectation(intensity, h, planner);
  truth.value *= std::exp(intensity.log_mass);
  return truth;
}

}  // namespace salvage
