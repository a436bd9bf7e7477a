#include "core/scheme/perfect.hpp"

#include "core/base/text.hpp"

namespace salvage {

PerfectSampler::PerfectSampler(const std::string& name, ChainPtr chain, std::vector<uint64_t> steps,
                               size_t passes)
    : chain_(std::move(chain)),
      steps_(std::move(steps)),
      // What one proposal's stream holds, and for a small chain what takes a fraction of a second.
      max_steps_(std::min<uint64_t>(30'000'000 / (passes * chain_->uniforms_per_step), 1U << 18U)),
      passes_(passes) {
  dimension = columns = chain_->coordinates.size();
  for (size_t i = 0; i < dimension; ++i) variables[chain_->coordinates[i]] = Expr::variable(i);
  if (variables.contains("magnetisation")) variables["magnetization"] = variables["magnetisation"];
  identity.add(name).add(chain_->identity);
  std::vector<std::string> lengths;
  for (const uint64_t length : steps_) {
    if (length > max_steps_) {
      throw bad_input(fmt::format("steps is {}, and the limit for this chain is {}", length,
                                  with_commas(max_steps_)),
                      "take fewer steps or couplings");
    }
    identity.add(length);
    lengths.push_back(std::to_string(length));
  }
  description = fmt::format("{} on {}, with {} steps", name, chain_->text,
                            steps_.empty() ? "doubling" : join(lengths));
  provenance.lacks[Need::rate] = "it is defined for plain accept-reject, with one fixed proposal";
}

void PerfectSampler::propose(const Positions& at, const Draws& out, Carry& carry) const {
  for_each_wanted(at, out, carry, [&](size_t j, uint64_t failures) {
    std::array<double, 3> point{};
    const Outcome outcome = attempt(at, j, failures, point.data());
    for (size_t i = 0; i < dimension; ++i) out.z[i][j] = point.at(i);
    out.w[j] = outcome.w;
    return outcome.accepted;
  });
}

struct PerfectSampler::Pilot {
  double work_each = unknown, proposals_per_unit = unknown;

  void fields(Fields& field) {
    field("work", work_each);
    field("proposals_per_unit", proposals_per_unit);
    Fields::require(work_each > 0 && proposals_per_unit > 0, "work");
  }
};

PerfectSampler::Pilot PerfectSampler::pilot(Planner& planner) const {
  double spent = 0;
  double accepted = 0;
  uint64_t failures = 0;
  Positions at;
  for (; at.proposal < 2000 && spent < work::pilot_run; ++at.proposal) {
    std::array<double, 3> point{};
    const Outcome outcome = attempt(at, 0, failures, point.data());
    spent += real(outcome.steps) * chain_->step_work;
    planner.spend(outcome.steps * chain_->uniforms_per_step);
    accepted += real(outcome.accepted);
    failures = outcome.accepted ? 0 : failures + 1;
  }
  return {work::perfect + spent / real(at.proposal),
          accepted > 0 ? real(at.proposal) / accepted : std::min(real(at.proposal), 100.0)};
}

void PerfectSampler::run_pilot(Planner& planner) {
  const Pilot found =
      planner.find({"perfect_pilot", "the length of a draw"},
                   Digest(identity).add(uint64_t{passes_}), [&] { return pilot(planner); });
  work_each = found.work_each;
  proposals_per_unit = found.proposals_per_unit;
}

double PerfectSampler::default_limit(uint64_t n) const {
  return std::max(100 * real(n) * proposals_per_unit,
                  std::min(1e6, work::default_perfect_limit / work_each));
}

std::string PerfectSampler::limit_advice(std::string_view limit) const {
  return fmt::format(
      "the coupled chains did not coalesce often enough: take more steps, or raise {}. "
      "For some matrices they never can; letting the chain stay put with some chance, or "
      "numbering its states in another order, changes the coupling",
      limit);
}

}  // namespace salvage
