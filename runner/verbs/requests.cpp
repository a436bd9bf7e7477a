#include "runner/verbs/requests.hpp"

#include "core/base/text.hpp"
#include "core/estimator/estimation.hpp"
#include "runner/io/files.hpp"
#include "runner/study/execution.hpp"
#include "runner/study/limit.hpp"

namespace salvage {

PosedProblem::PosedProblem(Problem given, const std::vector<Function>& h, Call& call)
    : problem(std::move(given)) {
  std::vector<Formula> formulas;
  const auto place = [&](Formula& formula, const std::string& field) {
    formulas.push_back(formula = placed(formula, call.spell(field)));
  };
  if (Formula* target = std::get_if<Formula>(&problem.target)) place(*target, "target");
  if (problem.proposal) place(*problem.proposal, "proposal");
  if (problem.bound) place(*problem.bound, "bound");
  if (problem.log_bound) place(*problem.log_bound, "log_bound");
  for (Function function : h) {
    if (Formula* formula = std::get_if<Formula>(&function.definition)) place(*formula, "h");
  }
  scope.data_field = call.spell("data");
  scope.definitions = definitions_of(problem.let, call.spell("let"));
  if (problem.data && problem.data_file)
    throw bad_input("both data and a file of data are given", "keep one");
  if (problem.data) {
    const std::set<std::string> names = names_used(formulas, scope);
    scope.data = std::make_shared<DataTable>(
        within(call.spell("data"), [&] { return pick_columns(*problem.data, names); }));
  } else if (const std::optional<std::string>& file = problem.data_file) {
    std::string bytes =
        within(call.spell("data_file"), [&] { return read_file(*file, max_data_bytes); });
    std::vector<std::string> warnings;
    scope.data = std::make_shared<DataTable>(
        read_columns(*file, std::move(bytes), names_used(formulas, scope), {}, warnings));
    for (const std::string& warning : warnings) call.warn(warning);
  }
  call.monitor->begin(Progress::Stage::planning, 0);
}

bool needs_caller(const Problem& problem, const std::vector<Function>& h) {
  const BatchTarget* const target = std::get_if<BatchTarget>(&problem.target);
  return (target != nullptr && target->log_density.calling_thread_only) ||
         (problem.code_proposal && problem.code_proposal->needs_caller()) ||
         std::any_of(h.begin(), h.end(), [](const Function& function) {
           const BatchFunction* const code = std::get_if<BatchFunction>(&function.definition);
           return code != nullptr && code->calling_thread_only;
         });
}

void check_counts(uint64_t n, std::optional<uint64_t> max_proposals, const Call& call) {
  checked_count(real(n), call.spell("n"), 1, max_n);
  if (max_proposals)
    checked_count(real(*max_proposals), call.spell("max_proposals"), 1, max_proposal_count);
}

void check_functions(const std::vector<Function>& h, const Call& call) {
  if (!h.empty() && h.size() <= max_functions) return;
  throw bad_input(fmt::format("{} has {}", call.spell("h"), counted(h.size(), "function")),
                  fmt::format("give from 1 to {} at a time", max_functions));
}

Cell single_cell(SchemePtr scheme, uint64_t n, std::optional<uint64_t> max_proposals,
                 const Call& call) {
  Cell cell{.scheme = std::move(scheme), .n = n, .limit_option = call.spell("max_proposals")};
  set_limit(cell, {max_proposals, max_proposals ? cell.limit_option : ""});
  return cell;
}

void give_notice(const Scheme& scheme, Call& call) {
  if (!scheme.notice.empty()) call.warn(scheme.notice);
}

void begin_drawing(const Cell& cell, double draws, Call& call) {
  const Scheme& scheme = *cell.scheme;
  announce_cost(cell.expected_proposals(), draws * scheme.work_each / real(call.engine.threads()),
                scheme.rough_acceptance(), call);
  call.monitor->begin(Progress::Stage::drawing, draws);
}

}  // namespace salvage
