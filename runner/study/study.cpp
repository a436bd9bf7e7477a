#include "runner/study/study.hpp"

#include "core/base/text.hpp"
#include "core/simd/path.hpp"
#include "runner/study/schemes.hpp"

namespace salvage {
namespace {

constexpr size_t max_rows = 1'000'000;

std::vector<double> combination(const Experiment& experiment, size_t number) {
  std::vector<double> values(experiment.params.size());
  for (size_t k = values.size(); k-- > 0;) {  // the last param runs fastest
    const std::vector<double>& choices = experiment.params[k].values;
    values[k] = choices[number % choices.size()];
    number /= choices.size();
  }
  return values;
}

Estimators read_estimators(const Value& keys, const Provenance& provenance) {
  const Value* listed = keys.find("estimators");
  if (listed == nullptr) return choose_estimators({}, provenance);
  std::vector<std::string> names;
  for (const Value& name : listed->one_or_more()) names.push_back(name.as_text());
  return within(listed->place, [&] { return choose_estimators(names, provenance); });
}

void add_integrands(StudyCell& cell, const Experiment& experiment, const Scope& scope) {
  Scope with_variables = scope;
  for (const auto& [name, variable] : cell.scheme->variables) {
    if (with_variables.names.emplace(name, variable).second) continue;
    throw experiment.keys.error(
        fmt::format("the param \"{}\" has the name of a variable of this scheme", name),
        "rename it");
  }
  const bool has_w_alone =
      std::any_of(cell.estimators.begin(), cell.estimators.end(), [&](const Estimator* estimator) {
        return !estimator->method(cell.scheme->provenance).uses(Need::flags);
      });
  const Value* const truths = experiment.keys.find("truth");
  for (const Experiment::Function& function : experiment.functions) {
    Integrand h{function.name, formula_of(function.formula, with_variables)};
    h.truth = cell.scheme->truth(h.formula);
    if (const Value* given = truths != nullptr ? truths->find(h.name) : nullptr)
      h.truth.value = number_of(*given, scope);
    const bool may_differ = has_w_alone && h.truth.infinite_moment != 0;
    cell.infinite_weighted_moments.push_back(
        may_differ ? cell.scheme->infinite_weighted_moment(h.formula) : 0);
    cell.integrands.push_back(std::move(h));
  }
}

// Fills in the cells of one setting, which differ only in n.
void plan_setting(const Experiment& experiment, std::span<StudyCell> cells) {
  StudyCell first = cells[0];
  Scope scope{.data = experiment.data};
  for (size_t k = 0; k < first.params.size(); ++k)
    scope.names[experiment.params[k].name] = first.params[k];
  first.scheme = scheme_kind(experiment.keys).read(experiment.keys, scope);
  first.estimators = read_estimators(experiment.keys, first.scheme->provenance);
  add_integrands(first, experiment, scope);
  if (const Value* coverage = experiment.keys.find("coverage"))
    first.coverage = coverage->as_boolean();
  if (const Value* action = experiment.keys.find("on_limit"))
    first.count_limits = action->as_choice({"error", "count"}) == "count";
  for (size_t k = 0; k < cells.size(); ++k) {
    cells[k] = first;
    cells[k].n = experiment.sizes[k];
    set_limit(cells[k], experiment.keys);
    if (first.count_limits) cells[k].exact_finishing = cells[k].finishing_chance();
  }
}

}  // namespace

void set_limit(Cell& cell, const Value& keys) {
  const uint64_t most = Cell().max_proposals;
  const Value* const given = keys.find("max_proposals");
  cell.max_proposals =
      given != nullptr
          ? given->as_count(1, most)
          : static_cast<uint64_t>(std::min(cell.scheme->default_limit(cell.n), real(most)));
  if (cell.scheme->may_never_end(cell.n) && !cell.count_limits) {
    throw invalid(cell.scheme->verdict,
                  "let the chances fall more slowly, or count the replications that do "
                  "not end with on_limit = \"count\" and max_proposals")
        .at(keys.place);
  }
  const double expected = real(cell.n) * cell.scheme->proposals_per_unit;
  const bool hopeless =
      real(cell.n) * std::min(cell.scheme->proposals_per_unit, 1.0) > real(cell.max_proposals) ||
      expected > 4 * real(cell.max_proposals) * (1 + 100 / real(cell.n));
  if (!hopeless || (cell.count_limits && given != nullptr)) return;
  throw invalid(fmt::format("n = {} would take about {:.3g} proposals, and the limit is {}",
                            with_commas(cell.n), expected, with_commas(cell.max_proposals)),
                cell.scheme->limit_advice)
      .at(given != nullptr ? given->place : keys.place);
}

Digest Study::fingerprint() const {
  Digest digest;
  digest.add(real(simd::has_fma()));
  for (const StudyCell& cell : cells) {
    digest.add(cell.key(0)).add(cell.block_size()).add(cell.scheme->proposals_per_unit);
    for (const Integrand& h : cell.integrands)
      digest.add(std::isnan(h.truth.value) ? unknown : h.truth.value);
  }
  return digest;
}

std::string Study::params_text(const StudyCell& cell) const {
  std::vector<std::string> parts;
  for (size_t k = 0; k < cell.params.size(); ++k) {
    parts.push_back(
        fmt::format("{} = {}", suite.experiments[cell.experiment].params[k].name, cell.params[k]));
  }
  return join(parts);
}

std::string Study::label(size_t cell) const {
  const std::string params = params_text(cells[cell]);
  return fmt::format("cell {} ({}, {}{}n = {})", cell + 1,
                     excerpt(suite.experiments[cells[cell].experiment].name), params,
                     params.empty() ? "" : ", ", cells[cell].n);
}

Study plan_study(Suite suite, Engine& engine) {
  Study study{std::move(suite), {}};
  std::vector<size_t> firsts;
  size_t rows = 0;
  for (size_t e = 0; e < study.suite.experiments.size(); ++e) {
    const Experiment& experiment = study.suite.experiments[e];
    const Value* const estimators = experiment.keys.find("estimators");
    rows += experiment.settings() * experiment.sizes.size() * experiment.functions.size() *
            (estimators != nullptr ? estimators->one_or_more().size() : 2);
    if (rows > max_rows) {
      throw experiment.keys.error(
          fmt::format("the results would have more than {} rows", with_commas(max_rows)),
          "use fewer cells, functions or estimators, or split the suite");
    }
    for (size_t k = 0; k < experiment.settings(); ++k) {
      const StudyCell cell{{}, e, firsts.size(), combination(experiment, k)};
      firsts.push_back(study.cells.size());
      study.cells.insert(study.cells.end(), experiment.sizes.size(), cell);
    }
  }
  engine.for_each(firsts.size(), [&](size_t setting) {
    const StudyCell& first = study.cells[firsts[setting]];
    const Experiment& experiment = study.suite.experiments[first.experiment];
    try {
      plan_setting(experiment,
                   std::span(study.cells).subspan(firsts[setting], experiment.sizes.size()));
    } catch (const Error& error) {
      if (first.params.empty()) throw;
      throw Error(error.fault(), error.what(), "this is with " + study.params_text(first));
    }
  });
  return study;
}

}  // namespace salvage
