#include "core/replication/cell.hpp"

#include <bit>

#include "core/base/text.hpp"
#include "core/formula/stable.hpp"
#include "core/replication/along_run.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {

Partition Cell::partition() const {
  if (stored_partition) return *stored_partition;
  // Eight costly replications at a time would be too coarse for progress and checkpoints.
  const bool is_short = expected_proposals() <= 600 &&
                        expected_proposals() * scheme->work_each < work::shared_replication;
  const double fitting = work::block / (std::max(expected_proposals(), 1.0) * scheme->work_each);
  const double least = is_short ? real(lane_count) : 1;
  return {is_short ? Layout::across : Layout::along,
          std::bit_floor(static_cast<uint64_t>(std::clamp(fitting, least, 4096.0))),
          chunk_size_for(*scheme, n)};
}

Integrand& Cell::add_batch_integrand(std::string name, BatchFunction::Evaluate function) {
  const auto earlier = static_cast<size_t>(std::count_if(
      integrands.begin(), integrands.end(), [](const Integrand& h) { return h.batch != nullptr; }));
  return integrands.emplace_back(Integrand{
      std::move(name), Expr::variable(scheme->columns + earlier), {}, std::move(function)});
}

std::vector<std::string> cautions_on(const Integrand& h, const Scheme& scheme, Planner& planner) {
  if (h.batch) return {};
  std::vector<std::string> cautions{
      scheme.caution(h.formula, planner),
      h.truth.is_undecided ? "it is undecided whether it has a finite mean and variance, as its "
                             "formula cannot be evaluated far enough"
                           : ""};
  std::erase(cautions, "");
  for (std::string& caution : cautions)
    caution = fmt::format("h = {}: {}", excerpt(h.name), caution);
  return cautions;
}

Program compile(const std::vector<Integrand>& integrands) {
  std::vector<Expr> formulas;
  formulas.reserve(integrands.size());
  for (const Integrand& h : integrands) formulas.push_back(safeguarded(h.formula));
  return Program(formulas);
}

std::string Cell::limit_advice() const {
  return scheme->limit_advice(limit_option.empty() ? "max_proposals" : limit_option);
}

Error Cell::limit_error(uint64_t accepted) const {
  return invalid(
      fmt::format("the limit of {} was reached with {} of {} accepted",
                  counted(max_proposals, "proposal"), with_commas(accepted), with_commas(n)),
      limit_advice() + (limit_option.empty()
                            ? "\n  a suite can count such replications, with on_limit = \"count\""
                            : ""));
}

// Follows the law of the number of acceptances, step by step.
double Cell::finishing_chance() const {
  if ((scheme->has_memory && n > 1) || real(max_proposals) * real(n) > 1e5) return unknown;
  std::vector<double> law(n);
  law[0] = 1;
  double finished = 0;
  for (uint64_t step = 1; step <= max_proposals && finished < 1 - 1e-15; ++step) {
    const double chance = scheme->acceptance_at(step);
    finished += law.back() * chance;
    for (size_t k = n; k-- > 0;) law[k] = law[k] * (1 - chance) + (k > 0 ? law[k - 1] * chance : 0);
  }
  return finished;
}

Error not_finite_error(const Integrand& h, Run& run, const std::vector<std::string>& coordinates) {
  const size_t dimension = coordinates.size();
  const Program program = compile({h});
  std::vector<double> point;
  // A part is a mark, then the coordinates of the first bad draw.
  run.fold(
      1 + dimension,
      [&](const Tile& tile, Lanes* part) {
        const Scratch values(1, tile.size());
        program.run(tile.z, values.data(), tile.size());
        for (size_t j = 0; j < tile.size() && part[0][0] == 0; ++j) {
          if (std::isfinite(values[0][j]) || tile.w[j] + tile.accepted[j] == 0) continue;
          part[0][0] = 1;
          for (size_t i = 0; i < dimension; ++i) part[1 + i][0] = tile.z[i][j];
        }
      },
      [&](const Lanes* part) {
        if (part[0][0] == 0 || !point.empty()) return;
        for (size_t i = 0; i < dimension; ++i) point.push_back(part[1 + i][0]);
      },
      Run::Extent::whole);
  if (h.formula.is_constant() && !std::isfinite(h.formula.value()))
    return invalid(fmt::format("h = {} is not a finite number", excerpt(h.name)), "correct it");
  if (point.empty()) {
    return invalid(fmt::format("the sum of h = {} overflows", excerpt(h.name)), "scale it down");
  }
  return invalid(fmt::format("h = {} is not a finite number at {}", excerpt(h.name),
                             point_text(point, coordinates)),
                 "define it at every point that can be drawn, with if(condition, value, 0)");
}

}  // namespace salvage
