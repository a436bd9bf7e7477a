#include "core/replication/along_run.hpp"
#include "runner/cli/drawing.hpp"
#include "runner/io/console.hpp"
#include "runner/report/estimates.hpp"
#include "runner/study/reading.hpp"

namespace salvage::cli {
namespace {

constexpr size_t storage_bytes = size_t{96} << 20U;

int estimate(const Value& options) {
  const std::string format = format_from(options, plain_formats);
  Drawing drawing(options);
  Cell& cell = drawing.cell;
  const Scheme& scheme = *cell.scheme;
  const Distribution& target = drawing.scheme->envelope.target;
  cell.estimators = estimators_from(options, scheme.provenance);
  for (const Value& h : options.at("h", "").items) {
    const Expr formula = formula_of(h, drawing.scope.with_variables(scheme.dimension));
    cell.integrands.push_back(
        {h.text,
         formula,
         {.infinite_moment = infinite_moment(target.density, target.support, formula, {})}});
  }
  const uint64_t seed = seed_from(options);
  // What is not stored is drawn four times: for the count, for rb, for the estimates and their
  // errors.
  const double stored = real(storage_bytes / (sizeof(double) * (scheme.columns + 2)));
  const double draws =
      cell.expected_proposals() + 3 * std::max(cell.expected_proposals() - stored, 0.0);
  drawing.announce(draws);
  std::optional<Progress> progress(draws);
  AlongRun run(scheme, drawing.key(seed), cell.n, cell.max_proposals,
               {storage_bytes,
                [&](size_t count, FunctionRef<void(size_t)> action) {
                  drawing.engine.for_each(count, action);
                },
                [&](uint64_t proposals) { progress->add(proposals, 1); }});
  run.draw(0);
  if (!run.complete[0]) throw cell.limit_error(run.flags_set());
  const SingleRun single(run, scheme.provenance, cell.integrands, cell.estimators,
                         scheme.dimension);
  progress.reset();
  const double proposals = run.counts.proposals[0];
  print(EstimateReport{cell.integrands, cell.estimators, single.estimates, cell.n,
                       static_cast<uint64_t>(proposals), real(cell.n) / proposals, seed,
                       scheme.description}
            .in_format(format));
  return 0;
}

}  // namespace

Command estimate_command() {
  std::vector<Option> options = Drawing::options();
  options.insert(options.end(),
                 {functions_option(), estimators_option(), format_option(plain_formats)});
  return {
      "estimate", "Estimate means under a target from one run, with standard errors",
      "salvage estimate --target 'student_t(3)' --proposal 'cauchy(0, 1)' -n 1e5 --h x --h 'x > 2'",
      options, estimate};
}

}  // namespace salvage::cli
