#include "runner/study/results.hpp"

#include <set>

#include "core/base/text.hpp"
#include "runner/suite/result_columns.hpp"

namespace salvage {
namespace {

constexpr auto flags = std::to_array<FlagMeaning>({
    {Flag::no_mean,
     "h has no finite mean under the target, so there is nothing to estimate; or none under the "
     "proposal from which a chain starts, so that the estimates have none."},
    {Flag::infinite_variance,
     "this estimator has no finite variance for h, so its mse never settles, however many "
     "replications are run."},
    {Flag::heavy_tail,
     "a few replications can dominate the squared errors, so the standard errors of the mse and of "
     "the reduction are unreliable."},
    {Flag::worse_than_ar,
     "this estimator has a larger error than plain averaging, by more than three standard errors."},
    {Flag::misses_truth,
     "plain averaging is unbiased, yet misses the truth by more than six standard errors: either "
     "the mean of h rests on values too rare to have been drawn, or the given truth is wrong. The "
     "errors shown cannot be trusted."},
    {Flag::incomplete,
     "some replications reached max_proposals; the figures are of those that finished."},
    {Flag::searched_bound, "the bound was searched for, not proved. No draw exceeded it."},
});

std::vector<Flag> flags_of(const StudyCell& cell, const ResultRow& row, const Tally& tally) {
  const Provenance& provenance = cell.scheme->provenance;
  const int plain = cell.integrands[row.function].truth.infinite_moment;
  // An estimator that ignores the flags damps h by w. Every other gives the last draw full weight.
  const bool is_damped =
      !cell.estimators[row.estimator]->method(provenance).uses(Need::flags) && cell.n > 1;
  const int own = is_damped ? cell.infinite_weighted_moments[row.function] : plain;
  const bool is_complete = tally.completed == tally.replications;
  const bool misses = row.score.baseline_misses && is_complete &&
                      baseline_estimator().method(provenance).is_unbiased;
  // The reduction rests on the baseline's moments too.
  const std::array raised{plain == 1,
                          own == 1 || own == 2,
                          plain != 0 || row.score.has_outlier,
                          row.score.is_worse && !misses,
                          misses,
                          !is_complete,
                          cell.scheme->has_searched_bound};
  std::vector<Flag> found;
  for (size_t k = 0; k < flags.size(); ++k) {
    if (raised.at(k)) found.push_back(flags.at(k).flag);
  }
  return found;
}

}  // namespace

std::span<const FlagMeaning> result_flags() { return flags; }

std::vector<std::string> flag_names(const std::vector<Flag>& raised) {
  std::vector<std::string> names;
  for (const Flag flag : raised) names.emplace_back(name_of(flag));
  return names;
}

std::vector<ResultRow> score_cell(const Study& study, size_t cell, const Tally& tally) {
  const StudyCell& planned = study.cells[cell];
  std::vector<ResultRow> rows;
  for (size_t f = 0; f < planned.integrands.size(); ++f) {
    for (size_t e = 0; e < planned.estimators.size(); ++e) {
      ResultRow row{
          cell, f, e, score(tally.outputs.at(rows.size()), planned.integrands[f].truth.value), {}};
      row.flags = flags_of(planned, row, tally);
      rows.push_back(std::move(row));
    }
  }
  return rows;
}

Results::Results(const Study& planned, uint64_t used_seed, const std::vector<MergeTree>& trees)
    : study(planned), seed(used_seed) {
  size_t count = 0;
  for (const StudyCell& cell : study.cells)
    count += cell.integrands.size() * cell.estimators.size();
  rows.reserve(count);
  for (size_t cell = 0; cell < trees.size(); ++cell) {
    Tally& tally = tallies.emplace_back(trees[cell].total());
    for (ResultRow& row : score_cell(study, cell, tally)) rows.push_back(std::move(row));
    tally.outputs = std::vector<Tally::Output>();
  }
}

std::shared_ptr<const Results> owning_results(Study study, uint64_t seed,
                                              const std::vector<MergeTree>& trees) {
  struct Owner {
    Study study;
    std::optional<Results> results{};
  };
  const auto owner = std::make_shared<Owner>(Owner{std::move(study)});
  return {owner, &owner->results.emplace(owner->study, seed, trees)};
}

uint64_t Results::proposals() const {
  uint64_t total = 0;
  for (const Tally& tally : tallies) total += tally.proposals;
  return total;
}

double Results::published_mse(const ResultRow& row) const {
  const StudyCell& cell = study.cells[row.cell];
  for (const Published::Figure& figure :
       study.suite.experiments[cell.experiment].published.figures) {
    if (figure.n == cell.n && figure.h == cell.integrands[row.function].name &&
        figure.estimator == cell.estimators[row.estimator]->name) {
      return figure.mse;
    }
  }
  return unknown;
}

std::vector<std::string> Results::parameter_names() const {
  std::vector<std::string> names;
  std::set<std::string> seen;
  for (const Experiment& experiment : study.suite.experiments) {
    for (const Experiment::Param& param : experiment.params) {
      if (seen.insert(param.name).second) names.push_back(param.name);
    }
  }
  return names;
}

RunRow Results::in_full(const ResultRow& row) const {
  const StudyCell& cell = study.cells[row.cell];
  const Experiment& experiment = study.suite.experiments[cell.experiment];
  const Integrand& h = cell.integrands[row.function];
  const Tally& tally = tallies[row.cell];
  const Score& s = row.score;
  std::map<std::string, double> params;
  for (size_t k = 0; k < cell.params.size(); ++k)
    params[experiment.params[k].name] = cell.params[k];
  return {row.cell + 1,
          experiment.name,
          cell.n,
          params,
          h.name,
          std::string(cell.estimators[row.estimator]->name),
          tally.replications,
          tally.completed,
          h.truth.value,
          s.mean,
          s.bias,
          s.bias_se,
          s.variance,
          s.mse,
          s.mse_se,
          s.reduction,
          s.reduction_se,
          s.coverage,
          s.coverage_se,
          real(tally.accepted) / real(tally.proposals),
          row.flags};
}

void Results::write_csv(FunctionRef<void(std::string_view)> write) const {
  in_pieces([&](const Grid& grid, std::span<const ResultRow> some) {
    write(some.data() == rows.data() ? grid.csv() : grid.csv_rows());
  });
}

void Results::in_pieces(FunctionRef<void(const Grid&, std::span<const ResultRow>)> take) const {
  constexpr size_t rows_in_a_piece = 1000;
  Grid grid;
  std::map<std::string, size_t> param_columns;
  for (const std::string_view name : leading_columns) grid.columns.push_back({std::string(name)});
  for (const std::string& name : parameter_names()) {
    param_columns[name] = grid.columns.size();
    grid.columns.push_back({name});
  }
  const size_t leading = grid.columns.size();
  for (const std::string_view name : trailing_columns) grid.columns.push_back({std::string(name)});

  for (const ResultRow& row : rows) {
    const RunRow r = in_full(row);
    std::vector<Field> fields{r.cell, r.experiment, r.n};
    fields.resize(leading, unknown);
    for (const auto& [name, value] : r.params) fields[param_columns[name]] = value;
    fields.insert(fields.end(),
                  {r.h, r.estimator, r.replications, r.completed, r.truth, r.mean, r.bias,
                   r.bias_se, r.variance, r.mse, r.mse_se, r.reduction, r.reduction_se, r.coverage,
                   r.coverage_se, r.acceptance, join(flag_names(r.flags), ";")});
    grid.rows.push_back(std::move(fields));
    if (grid.rows.size() < rows_in_a_piece && &row != &rows.back()) continue;
    take(grid, {&row + 1 - grid.rows.size(), grid.rows.size()});
    grid.rows.clear();
  }
}

}  // namespace salvage
