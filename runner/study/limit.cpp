#include "runner/study/limit.hpp"

#include "core/base/text.hpp"
#include "salvage/problem.hpp"

namespace salvage {

void set_limit(Cell& cell, const Placed<std::optional<uint64_t>>& given) {
  cell.max_proposals = given.value.value_or(static_cast<uint64_t>(
      std::min(cell.scheme->default_limit(cell.n), real(max_proposal_count))));
  if (cell.scheme->may_never_end(cell.n) && !cell.count_limits) {
    throw invalid(cell.scheme->notice,
                  "let the chances fall more slowly, or count the replications that do "
                  "not end with on_limit = \"count\" and max_proposals")
        .at(given.place);
  }
  const double expected = real(cell.n) * cell.scheme->proposals_per_unit;
  const bool hopeless =
      real(cell.n) * std::min(cell.scheme->proposals_per_unit, 1.0) > real(cell.max_proposals) ||
      expected > 4 * real(cell.max_proposals) * (1 + 100 / real(cell.n));
  if (!hopeless || (cell.count_limits && given.value)) return;
  if (!cell.scheme->unmeasured.empty())
    throw located(invalid(cell.scheme->unmeasured, cell.limit_advice()), given.place);
  throw located(invalid(fmt::format("n = {} would take about {:.3g} proposals, and the limit is {}",
                                    with_commas(cell.n), expected, with_commas(cell.max_proposals)),
                        cell.limit_advice()),
                given.place);
}

}  // namespace salvage
