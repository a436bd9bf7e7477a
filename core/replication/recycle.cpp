#include "salvage/recycle.hpp"

#include "core/estimator/tile_list.hpp"
#include "core/replication/single_run.hpp"

namespace salvage {
namespace {

std::vector<double> checked_flags(const Proposals& proposals) {
  if (proposals.w.size() != proposals.accepted.size()) {
    throw bad_input(
        fmt::format("there are {} w and {} flags", proposals.w.size(), proposals.accepted.size()),
        "give one of each per proposal");
  }
  std::vector<double> flags(proposals.accepted.begin(), proposals.accepted.end());
  for (size_t j = 0; j < flags.size(); ++j) {
    const double w = proposals.w[j];
    if (w >= 0 && w <= 1 && flags[j] <= 1 && w != real(flags[j] == 0)) continue;
    throw bad_input(
        fmt::format("the proposal at index {} has w = {} and the flag {}", j, w, flags[j]),
        "w must be from 0 to 1; the flag must be 1 or 0, and possible for that w");
  }
  if (std::find(flags.begin(), flags.end(), 1.0) == flags.end())
    throw bad_input("no proposal is accepted", "run the sampler for longer");
  return flags;
}

Provenance provenance_of(const Proposals& proposals) {
  if (!proposals.acceptance_rate)
    return {.lacks = {{Need::rate, "it needs Proposals::acceptance_rate"}}};
  if (*proposals.acceptance_rate > 0 && *proposals.acceptance_rate <= 1)
    return {.acceptance_rate = *proposals.acceptance_rate};
  throw bad_input(fmt::format("the acceptance rate is {}, but must be above 0 and at most 1",
                              *proposals.acceptance_rate));
}

}  // namespace

std::vector<double> weights(const Proposals& proposals, std::string_view estimator) {
  const std::vector<double> flags = checked_flags(proposals);
  const Provenance provenance = provenance_of(proposals);
  TileList run({proposals.w.data(), flags.data()}, flags.size());
  const Program one({1});
  Estimation estimation(choose_estimators({std::string(estimator)}, provenance), provenance, one, 1,
                        false);
  estimation.estimate(run);
  std::vector<double> all(flags.size() + lane_count);
  for (size_t t = 0; t < run.tiles().size(); ++t)
    estimation.weights(run.tiles()[t], 0, &all[t * TileList::tile_size]);
  all.resize(flags.size());
  return all;
}

Estimate estimate(const Proposals& proposals, std::span<const double> h,
                  std::string_view estimator) {
  const std::vector<double> flags = checked_flags(proposals);
  if (h.size() != flags.size()) {
    throw bad_input(
        fmt::format("there are {} values of h and {} proposals", h.size(), flags.size()),
        "give h at the rejected proposals too");
  }
  const Provenance provenance = provenance_of(proposals);
  TileList run({h.data(), proposals.w.data(), flags.data()}, flags.size());
  const SingleEstimate one = SingleRun(run, provenance, {{"h", Expr::variable(0)}},
                                       choose_estimators({std::string(estimator)}, provenance), 1)
                                 .estimates[0];
  const double half_width = z_95 * one.standard_error;
  return {one.value, one.standard_error, one.value - half_width, one.value + half_width,
          one.worth, one.heavy_tail,     one.few_draws};
}

}  // namespace salvage
