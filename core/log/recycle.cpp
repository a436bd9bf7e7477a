// The functions of salvage/recycle.hpp, on the path that the verb recycle takes.
#include "salvage/recycle.hpp"

#include "core/log/sampler_log.hpp"
#include "core/replication/single_run.hpp"

namespace salvage {
namespace {

// `h` is empty, or has one value for each proposal.
SamplerLog log_of(const Proposals& proposals, std::span<const double> h) {
  if (proposals.w.size() != proposals.accepted.size()) {
    throw bad_input(
        fmt::format("there are {} w and {} flags", proposals.w.size(), proposals.accepted.size()),
        "give one of each per proposal");
  }
  SamplerLog log({.acceptance_rate = proposals.acceptance_rate,
                  .point_names = std::vector<std::string>(h.empty() ? 0 : 1, "h")},
                 [](const std::string& field) { return "Proposals::" + field; });
  std::array<double, batch_size> flags;
  for (size_t first = 0; first < proposals.w.size(); first += batch_size) {
    const size_t count = std::min(batch_size, proposals.w.size() - first);
    const double* const point = h.empty() ? nullptr : &h[first];
    std::copy_n(&proposals.accepted[first], count, flags.data());
    try {
      log.add({count, &point, &proposals.w[first], flags.data()});
    } catch (const SamplerLog::BadRow& bad) {
      throw bad_input(fmt::format("the proposal at index {}: {}", first + bad.index, bad.cause()),
                      "w must be from 0 to 1; the flag must be 1 or 0, and possible for that w");
    }
  }
  log.finish();
  return log;
}

}  // namespace

std::vector<double> weights(const Proposals& proposals, std::string_view estimator) {
  SamplerLog log = log_of(proposals, {});
  std::vector<double> all;
  for_weights(log.run, log.provenance, choose_estimators({std::string(estimator)}, log.provenance),
              [&](const Tile& tile, double* const* weights) {
                all.insert(all.end(), weights[0], weights[0] + tile.draws());
              });
  return all;
}

Estimate estimate(const Proposals& proposals, std::span<const double> h,
                  std::string_view estimator) {
  if (h.size() != proposals.w.size()) {
    throw bad_input(
        fmt::format("there are {} values of h and {} proposals", h.size(), proposals.w.size()),
        "give h at the rejected proposals too");
  }
  SamplerLog log = log_of(proposals, h);
  const SingleEstimate one =
      single_estimates(log.run, log.provenance, {{"h", Expr::variable(0)}},
                       choose_estimators({std::string(estimator)}, log.provenance), {"x"})
          .estimates[0];
  return {one.value, one.standard_error, one.lower(),   one.upper(),
          one.worth, one.heavy_tail,     one.few_draws, log.warnings};
}

}  // namespace salvage
