// From a suite to a study: its cells, and the scheme and the truths of each.
#include "core/base/text.hpp"
#include "runner/study/limit.hpp"
#include "runner/study/schemes.hpp"
#include "runner/study/study.hpp"

namespace salvage {
namespace {

constexpr size_t max_rows = 1'000'000;

// The schemes of further settings are made again when their turn comes, and of what is found for
// them the plan keeps no list longer than this. Built envelopes are such lists.
constexpr size_t settings_kept_whole = 256, longest_list_kept = 64;

class SchemeOutline final : public Scheme {
 public:
  explicit SchemeOutline(const Scheme& whole) : Scheme(whole) { variables.clear(); }

  void propose(const Positions& /*at*/, const Draws& /*out*/, Carry& /*carry*/) const override {
    throw std::logic_error("only a whole cell can draw");
  }
  [[nodiscard]] Truth truth(const Expr& /*h*/, Planner& /*planner*/) const override { return {}; }
};

Scope scope_of(const Experiment& experiment, const StudyCell& cell) {
  Scope scope{.data = experiment.data, .definitions = experiment.definitions};
  for (size_t k = 0; k < cell.params.size(); ++k)
    scope.names[experiment.params[k].name] = cell.params[k];
  return scope;
}

// Other schemes find more as they run, or call code that could not be asked twice.
bool can_be_outlined(const Experiment& experiment) {
  const Problem* const problem = std::get_if<Problem>(&experiment.scheme);
  return problem != nullptr && !has_code(*problem);
}

void outline(std::span<StudyCell> cells, const Findings& found, Findings& kept) {
  const SchemePtr light = std::make_shared<SchemeOutline>(*cells[0].scheme);
  for (StudyCell& cell : cells) cell.scheme = light;
  for (const Findings::Key& key : found.keys()) {
    const Finding& finding = *found.get(key);
    if (std::ranges::all_of(finding.numbers, [](const auto& list) {
          return list.second.size() <= longest_list_kept;
        }))
      kept.add(key, finding);
  }
}

std::vector<double> combination(const Experiment& experiment, size_t number) {
  std::vector<double> values(experiment.params.size());
  for (size_t k = values.size(); k-- > 0;) {  // the last param runs fastest
    const std::vector<double>& choices = experiment.params[k].values;
    values[k] = choices[number % choices.size()];
    number /= choices.size();
  }
  return values;
}

void add_integrands(StudyCell& cell, const Experiment& experiment, const Scope& scope, Call& call) {
  const Scope with_variables =
      within(experiment.place, [&] { return cell.scheme->with_variables(scope); });
  for (const Function& h : experiment.functions) {
    if (const Formula* formula = std::get_if<Formula>(&h.definition)) {
      cell.integrands.push_back({h.name, expression_of(*formula, with_variables)});
    } else {
      cell.add_batch_integrand(
          h.name, call.adopt(std::get<BatchFunction>(h.definition), Call::Sharing::by_engine));
    }
  }
}

void find_truths(StudyCell& cell, const Experiment& experiment, const Scope& scope,
                 Planner& planner) {
  const Planner::Step step(planner, "the true values");
  const bool has_w_alone =
      std::any_of(cell.estimators.begin(), cell.estimators.end(), [&](const Estimator* estimator) {
        return !estimator->method(cell.scheme->provenance).uses(Need::flags);
      });
  for (Integrand& h : cell.integrands) {
    if (!h.batch) h.truth = cell.scheme->truth(h.formula, planner);
    for (std::string& caution : cautions_on(h, *cell.scheme, planner))
      cell.cautions.push_back(std::move(caution));
    if (experiment.truths.contains(h.name))
      h.truth.value = number_of(experiment.truths.at(h.name), scope);
    const bool may_differ = has_w_alone && h.truth.infinite_moment != 0;
    cell.infinite_weighted_moments.push_back(
        may_differ ? cell.scheme->infinite_weighted_moment(h.formula, planner) : 0);
  }
}

void restore(StudyCell& cell, const Plan::OfCell& stored) {
  Fields::require(stored.truths.size() == cell.integrands.size(), "truths");
  Fields::require(!cell.scheme->has_dependent_draws || stored.partition.chunk_size >= cell.n,
                  "chunk_size");
  for (size_t f = 0; f < stored.truths.size(); ++f) cell.integrands[f].truth = stored.truths[f];
  cell.infinite_weighted_moments = stored.infinite_weighted_moments;
  cell.max_proposals = stored.max_proposals;
  cell.stored_partition = stored.partition;
}

// Fills in the cells of one setting, which differ only in n. `stored` is null, or has one for each.
void plan_setting(const Experiment& experiment, std::span<StudyCell> cells,
                  const Plan::OfCell* stored, Planner planner, Call& call) {
  StudyCell first = cells[0];
  const Scope scope = scope_of(experiment, first);
  first.scheme = plan_scheme(experiment, scope, planner, call);
  first.estimators = within(experiment.estimators.place, [&] {
    return choose_estimators(experiment.estimators.value, first.scheme->provenance);
  });
  add_integrands(first, experiment, scope, call);
  if (stored == nullptr) find_truths(first, experiment, scope, planner);
  first.coverage = experiment.coverage;
  first.count_limits = experiment.count_limits;
  for (size_t k = 0; k < cells.size(); ++k) {
    cells[k] = first;
    cells[k].n = experiment.sizes[k];
    if (stored != nullptr) {
      restore(cells[k], stored[k]);
    } else {
      set_limit(cells[k], experiment.max_proposals);
    }
    if (first.count_limits) cells[k].exact_finishing = cells[k].finishing_chance();
  }
}

// Returns where each setting starts.
std::vector<size_t> lay_out_cells(Study& study) {
  std::vector<size_t> firsts;
  size_t rows = 0;
  for (size_t e = 0; e < study.suite.experiments.size(); ++e) {
    const Experiment& experiment = study.suite.experiments[e];
    const std::vector<std::string>& estimators = experiment.estimators.value;
    rows += experiment.settings() * experiment.sizes.size() * experiment.functions.size() *
            (estimators.empty() ? 2 : estimators.size());
    if (rows > max_rows) {
      throw bad_input(
          fmt::format("the results would have more than {} rows", with_commas(max_rows)),
          "use fewer cells, functions or estimators, or split the suite")
          .at(experiment.place);
    }
    for (size_t k = 0; k < experiment.settings(); ++k) {
      const StudyCell cell{{}, e, firsts.size(), combination(experiment, k)};
      firsts.push_back(study.cells.size());
      study.cells.insert(study.cells.end(), experiment.sizes.size(), cell);
    }
  }
  return firsts;
}

}  // namespace

std::shared_ptr<const StudyCell> Study::whole_cell(size_t cell, Call& call) const {
  const auto whole = std::make_shared<StudyCell>(cells[cell]);
  if (dynamic_cast<const SchemeOutline*>(whole->scheme.get()) == nullptr) return whole;
  const Experiment& experiment = suite.experiments[whole->experiment];
  Planner planner = call.planner(std::make_shared<Findings>(findings));
  whole->scheme = plan_scheme(experiment, scope_of(experiment, *whole), planner, call);
  return whole;
}

Study plan_study(Suite suite, Call& call, const std::optional<Plan>& plan) {
  Study study{.suite = std::move(suite), .findings = plan ? plan->findings : nullptr};
  const std::vector<size_t> firsts = lay_out_cells(study);
  const bool is_stored = plan && !plan->cells.empty();
  if (is_stored)
    Fields::require(
        plan->suite_digest == study.suite.digest && plan->cells.size() == study.cells.size(),
        "suite_digest");
  const size_t stored_findings = is_stored ? plan->findings->size() : 0;
  if (!study.findings && firsts.size() > settings_kept_whole)
    study.findings = std::make_shared<Findings>();
  std::atomic<bool> has_searched = false;
  call.monitor->begin(Progress::Stage::planning, real(firsts.size()));
  call.engine.for_each(firsts.size(), [&](size_t setting) {
    const size_t start = firsts[setting];
    const StudyCell& first = study.cells[start];
    const Experiment& experiment = study.suite.experiments[first.experiment];
    const std::span<StudyCell> cells =
        std::span(study.cells).subspan(start, experiment.sizes.size());
    const bool is_outlined = setting >= settings_kept_whole && can_be_outlined(experiment);
    const auto findings = is_outlined ? std::make_shared<Findings>(study.findings) : study.findings;
    try {
      plan_setting(experiment, cells, is_stored ? &plan->cells[start] : nullptr,
                   call.planner(findings), call);
      if (is_outlined) outline(cells, *findings, *study.findings);
      if (is_outlined && findings->size() > 0) has_searched = true;
    } catch (const Error& error) {
      if (first.params.empty()) throw;
      throw Error(error.fault(), error.cause(),
                  (error.remedy().empty() ? "" : error.remedy() + "\n  ") + "this is with " +
                      study.params_text(first));
    }
    call.monitor->add(0, 1);
  });
  study.fingerprint = is_stored ? plan->fingerprint : study.fresh_fingerprint();
  // A search that the plan lacks has been run now, and need not agree with the saved work.
  study.is_replanned = is_stored && (plan->is_replanned ||
                                     ((has_searched || study.findings->size() > stored_findings) &&
                                      study.fresh_fingerprint() != plan->fingerprint));
  return study;
}

}  // namespace salvage
