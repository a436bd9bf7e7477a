#include "salvage/verbs/recycle.hpp"

#include "core/base/text.hpp"
#include "core/log/uneven_weights.hpp"
#include "runner/io/files.hpp"
#include "runner/io/grid.hpp"
#include "runner/log/read_log.hpp"
#include "runner/verbs/requests.hpp"
#include "runner/verbs/summaries.hpp"

namespace salvage {
namespace {

std::unique_ptr<LogTable> table_of(const RecycleRequest& request, const Call& call) {
  if (!request.file) return log_arrays(request.columns, request.roles);
  if (!request.columns.empty() || !request.roles.empty())
    throw bad_input("both columns and a file are given", "keep one");
  if (request.weights_out &&
      is_same_file(*request.file == "-" ? "/dev/stdin" : *request.file, *request.weights_out))
    throw bad_input("that is the log itself, which would be lost", "name another file")
        .at(call.spell("weights_out"));
  return log_file(*request.file);
}

Estimators estimators_of(const RecycleRequest& request, const Provenance& provenance, Call& call,
                         std::string& footnote) {
  if (!request.estimators.empty())
    return within(call.spell("estimators"),
                  [&] { return choose_estimators(request.estimators, provenance); });
  if (!provenance.has(Need::flags)) {
    if (!request.importance)
      call.note("only snis is given: every other estimator needs the flags, and " +
                provenance.lacks.at(Need::flags));
    return choose_estimators({"snis"}, provenance);
  }
  std::vector<std::string> names{"ar", "rb"};
  if (provenance.has(Need::rate)) {
    names = {"ar", "iar", "iar_rescaled", "mis", "snis", "rb"};
  } else {
    footnote =
        fmt::format("{} can add {}; iar, iar_rescaled and mis need {}.", call.spell("estimators"),
                    request.defaults_to_cv ? "snis" : "cv and snis", call.spell("acceptance_rate"));
  }
  if (request.defaults_to_cv) names.emplace_back("cv");
  return choose_estimators(names, provenance);
}

void give_weights(const RecycleRequest& request, SamplerLog& log, const Estimators& estimators,
                  RecycleResult& result, Call& call) {
  std::vector<std::string> names;
  for (const Estimator* estimator : estimators) names.emplace_back(estimator->name);
  std::optional<NewFile> file;
  if (request.weights_out) file.emplace(*request.weights_out).write(join(names, ",") + "\n");
  for_weights(log.run, log.provenance, estimators, [&](const Tile& tile, double* const* weights) {
    call.engine.check_stop();
    if (file) file->write(number_rows({weights, names.size()}, tile.draws()));
    for (size_t e = 0; e < names.size() && request.keep_weights; ++e) {
      std::vector<double>& kept = result.weights[names[e]];
      kept.insert(kept.end(), weights[e], weights[e] + tile.draws());
    }
  });
  if (file) file->commit();
}

RecycleResult recycle_log(const RecycleRequest& request, Call& call) {
  if (request.file || !request.h.empty()) check_functions(request.h, call);
  check_quantiles(request.quantiles, call);
  auto [log, integrands, columns] = read_log(*table_of(request, call), request, call);
  for (const std::string& warning : log.warnings) call.warn(warning);
  RecycleResult result;
  const Estimators estimators = estimators_of(request, log.provenance, call, result.footnote);
  const MeanWeight weight = Summaries{log.provenance, integrands,        estimators,   columns,
                                      log.log_unit,   request.quantiles, request.chart}
                                .give(log.run, result, call);
  if (request.importance) {
    result.shows_evidence = true;
    result.importance = {weight.effective_draws, pareto_index_of_weights(log.run)};
    if (const auto warning = unevenness_warning(result.importance->pareto_k, weight.effective_draws,
                                                log.run.counts.proposals[0]))
      call.warn(*warning);
  }
  if (request.weights_out || request.keep_weights)
    give_weights(request, log, estimators, result, call);
  if (log.provenance.has(Need::flags)) result.n = static_cast<uint64_t>(log.run.counts.accepted[0]);
  result.proposals = static_cast<uint64_t>(log.run.counts.proposals[0]);
  result.acceptance = log.acceptance;
  result.warnings = call.warnings;
  return result;
}

}  // namespace

RecycleResult recycle(const RecycleRequest& request, const Context& context) {
  Call call(context);
  return call.result_of([&] { return recycle_log(request, call); });
}

}  // namespace salvage
