#include "runner/verbs/requests.hpp"

#include "core/base/text.hpp"
#include "runner/io/files.hpp"
#include "runner/study/execution.hpp"

namespace salvage {

namespace {

// A run whose reading can be stopped between tiles.
class StoppableRun final : public Run {
 public:
  StoppableRun(Run& run, const Monitor& monitor) : Run(run), run_(run), monitor_(monitor) {}

  void fold(size_t width, Visit visit, Merge merge, Extent extent) override {
    run_.fold(
        width, [&](const Tile& tile, Lanes* part) { visit(checked(tile), part); }, merge, extent);
  }
  void read(FunctionRef<void(const Tile&)> visit) override {
    run_.read([&](const Tile& tile) { visit(checked(tile)); });
  }
  void sum(std::span<Lanes> total, Visit visit) override {
    run_.sum(total, [&](const Tile& tile, Lanes* part) { visit(checked(tile), part); });
  }

 private:
  [[nodiscard]] const Tile& checked(const Tile& tile) const {
    monitor_.check_stop();
    return tile;
  }

  Run& run_;
  const Monitor& monitor_;
};

}  // namespace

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
    scope.data = std::make_shared<DataTable>(
        read_columns(*file, std::move(bytes), names_used(formulas, scope)));
  }
  call.monitor->begin(Progress::Stage::planning, 0);
}

bool needs_caller(const Problem& problem, const std::vector<Function>& h) {
  const BatchTarget* const target = std::get_if<BatchTarget>(&problem.target);
  return (target != nullptr && target->log_density.calling_thread_only) ||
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
  Cell cell{std::move(scheme), n};
  set_limit(cell, {max_proposals, max_proposals ? call.spell("max_proposals") : ""});
  return cell;
}

void warn_of_verdict(const Scheme& scheme, Call& call) {
  if (!scheme.verdict.empty()) call.warn(scheme.verdict);
}

void begin_drawing(const Cell& cell, double draws, Call& call) {
  const Scheme& scheme = *cell.scheme;
  announce_cost(cell.expected_proposals(), draws * scheme.work_each / real(call.engine.threads()),
                scheme.rough_acceptance(), call);
  call.monitor->begin(Progress::Stage::drawing, draws);
}

std::vector<EstimateRow> estimate_rows(Run& run, const Provenance& provenance,
                                       const std::vector<Integrand>& integrands,
                                       const Estimators& estimators,
                                       const std::vector<std::string>& coordinates,
                                       const Call& call) {
  StoppableRun stoppable(run, *call.monitor);
  std::vector<EstimateRow> rows;
  for (const SingleEstimate& e :
       single_estimates(stoppable, provenance, integrands, estimators, coordinates)) {
    std::vector<Flag> flags;
    if (e.heavy_tail) flags.push_back(Flag::heavy_tail);
    if (e.few_draws) flags.push_back(Flag::few_draws);
    rows.push_back({integrands[e.function].name, std::string(estimators[e.estimator]->name),
                    e.value, e.standard_error, e.lower(), e.upper(), e.worth, e.tail_shape, flags});
  }
  return rows;
}

}  // namespace salvage
