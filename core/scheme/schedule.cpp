#include "core/scheme/schedule.hpp"

#include "core/base/text.hpp"

namespace salvage {

Schedule::Schedule(const std::vector<Envelope>& cycle) : stages_(cycle.size()) {
  std::vector<std::string> texts;
  for (const Envelope& envelope : cycle) {
    std::unique_ptr<AcceptReject>& stage = owned_[envelope.proposal->identity];
    if (!stage) stage = std::make_unique<AcceptReject>(envelope);
    stages_[texts.size()] = stage.get();
    identity.add(stage->identity);
    texts.push_back(envelope.proposal->text);
  }
  text = join(texts) + (cycle.size() > 1 ? " in turn" : "");
}

Schedule::Schedule(Distribution target, Syntax proposal, Scope scope, Planner planner)
    : text(proposal.text),
      formula_({std::move(target), std::move(proposal), std::move(scope)}),
      stages_(max_formula_steps),
      planner_(std::move(planner)) {
  // Its first steps stand for its content, whatever the formula's spelling.
  for (uint64_t step = 1; step <= 4; ++step) identity.add(at(step).identity);
  identity.add("formula");
}

const AcceptReject& Schedule::at(uint64_t step) const {
  if (formula_ && step > max_formula_steps) {
    throw invalid(fmt::format("a schedule that is a formula in i is limited to {} steps",
                              with_commas(max_formula_steps)),
                  "use restart = true, a list of proposals, or a smaller n");
  }
  const AcceptReject* const known = stages_[(step - 1) % stages_.size()];
  return known != nullptr ? *known : find_stage(step);
}

const AcceptReject& Schedule::find_stage(uint64_t step) const {
  const std::lock_guard lock(finding_);
  Scope scope = formula_->scope;
  scope.names["i"] = real(step);
  return *within(
      fmt::format("at step i = {}{}", step,
                  step > 100 ? " (a lower max_proposals would stop before it)" : ""),
      [&] {
        std::unique_ptr<AcceptReject>& stage =
            owned_[has_unknown(formula_->proposal)
                       ? Digest().add(step)
                       : make_distribution(formula_->proposal, scope, planner_).identity];
        if (!stage)
          stage = std::make_unique<AcceptReject>(Envelope(
              find_envelope(formula_->target, formula_->proposal, scope, planner_), planner_));
        return stages_[step - 1] = stage.get();
      });
}

}  // namespace salvage
