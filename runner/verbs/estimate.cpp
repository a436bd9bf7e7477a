#include "salvage/verbs/estimate.hpp"

#include "core/replication/along_run.hpp"
#include "core/replication/batch_values.hpp"
#include "core/summary/quantiles.hpp"
#include "runner/verbs/raising.hpp"
#include "runner/verbs/summaries.hpp"

namespace salvage {
namespace {

// Draws from an envelope that was built in several dimensions cost the most to draw again. The size
// is in the last bits of rb, so it never changes.
size_t storage_bytes(const PlannedProblem& problem) {
  const bool is_costly = problem.dimension() > 1 && problem.envelope() != nullptr &&
                         problem.envelope()->proposal->is_built;
  return size_t{is_costly ? 480U : 96U} << 20U;
}

void add_integrands(Cell& cell, const std::vector<Function>& functions, const Scope& scope,
                    const Envelope* envelope, Planner& planner, Call& call) {
  const Planner::Step step(planner, "the moments of h");
  for (const Function& function : functions) {
    const Formula* const formula = std::get_if<Formula>(&function.definition);
    if (formula == nullptr) {
      cell.add_batch_integrand(
          function.name,
          call.adopt(std::get<BatchFunction>(function.definition), Call::Sharing::by_function));
      continue;
    }
    Integrand h{function.name, expression_of(placed(*formula, call.spell("h")),
                                             cell.scheme->with_variables(scope))};
    if (envelope != nullptr) h.truth = finite_moments(envelope->target, h.formula, planner);
    for (const std::string& caution : cautions_on(h, *cell.scheme, planner)) call.warn(caution);
    cell.integrands.push_back(std::move(h));
  }
}

bool need_rate(const std::vector<std::string>& names) {
  const Provenance plain;
  const Estimators all = all_estimators();
  return std::any_of(all.begin(), all.end(), [&](const Estimator* estimator) {
    return estimator->method(plain).uses(Need::rate) &&
           std::count(names.begin(), names.end(), estimator->name) > 0;
  });
}

// What is not stored is drawn about four times: for the count, for rb or cv, for the estimates and
// for their errors.
double expected_draws(const Cell& cell, size_t storage) {
  const double stored = cell.scheme->calls_user_code
                            ? infinity
                            : real(storage / (sizeof(double) * (cell.scheme->columns + 2)));
  return cell.expected_proposals() + 3 * std::max(cell.expected_proposals() - stored, 0.0);
}

EstimateResult estimate_once(const EstimateRequest& request, const PosedProblem& posed,
                             const PlannedProblem& problem, std::optional<uint64_t>& seed,
                             Call& call) {
  Planner planner = call.planner();
  Cell cell = single_cell(problem.scheme(call, Call::Sharing::by_function), request.n,
                          request.max_proposals, call);
  const Scheme& scheme = *cell.scheme;
  cell.estimators = within(call.spell("estimators"), [&] {
    const bool adds_cv = request.estimators.empty() && request.defaults_to_cv;
    return choose_estimators(
        adds_cv ? std::vector<std::string>{"ar", "rb", "cv"} : request.estimators,
        scheme.provenance);
  });
  const std::vector<std::string> coordinates = scheme.coordinates();
  const std::vector<Function> h =
      request.h.empty() ? std::vector<Function>(coordinates.begin(), coordinates.end()) : request.h;
  if (!request.quantiles.empty()) check_room_for_quantiles(cell.expected_proposals(), h.size());
  add_integrands(cell, h, posed.scope, problem.envelope(), planner, call);
  give_notice(scheme, call);
  seed = call.seed_or_new(seed);

  begin_drawing(cell, expected_draws(cell, storage_bytes(problem)), call);
  AlongRun run(
      scheme, single_key(scheme, *seed), cell.n, cell.max_proposals,
      {storage_bytes(problem),
       [&](size_t count, FunctionRef<void(size_t)> action) { call.engine.for_each(count, action); },
       call.watcher()});
  call.on_caller_if(problem.needs_caller(), [&] { run.draw(0); });
  if (!run.complete[0]) throw cell.limit_error(run.flags_set());
  BatchValues batch_values(cell);
  const double proposals = run.counts.proposals[0];
  EstimateResult result{
      .n = cell.n,
      .proposals = static_cast<uint64_t>(proposals),
      .acceptance = real(cell.n) / proposals,
      .seed = seed,
      .shows_evidence = !problem.is_normalised() && !std::isnan(problem.log_envelope_mass()),
      .heading = scheme.description + where_text(posed.problem.let)};
  Summaries{scheme.provenance,           cell.integrands,   cell.estimators, coordinates,
            problem.log_envelope_mass(), request.quantiles, request.chart,   scheme.dimension > 1}
      .give(batch_values.of(run, 0), result, call);
  // Under a built envelope the variance of w comes from rare draws, of which a short run has too
  // few.
  if (const Envelope* envelope = problem.envelope();
      envelope != nullptr && envelope->proposal->is_built) {
    const double spread = envelope->spread_of_w(proposals, planner);
    if (!std::isnan(spread)) result.log_evidence_se = spread / std::sqrt(proposals);
  }
  for (EstimateRow& row : result.estimates) {
    if (scheme.has_searched_bound) row.flags.push_back(Flag::searched_bound);
  }
  result.warnings = call.warnings;
  return result;
}

EstimateResult estimate_whole(const EstimateRequest& request, Call& call) {
  check_counts(request.n, request.max_proposals, call);
  if (!request.h.empty()) check_functions(request.h, call);
  check_quantiles(request.quantiles, call);
  const PosedProblem posed(request.problem, request.h, call);
  std::optional<uint64_t> seed = request.seed;
  EstimateResult result;
  draw_raising_the_bound(posed,
                         need_rate(request.estimators) ? MassWanted::needed : MassWanted::if_cheap,
                         call, [&](const PlannedProblem& problem) {
                           result = estimate_once(request, posed, problem, seed, call);
                         });
  return result;
}

}  // namespace

EstimateResult estimate(const EstimateRequest& request, const Context& context) {
  Call call(context);
  return call.result_of([&] { return estimate_whole(request, call); },
                        needs_caller(request.problem, request.h));
}

}  // namespace salvage
