#include "salvage/verbs/replay.hpp"

#include "core/replication/along_run.hpp"
#include "runner/folder/saved_run.hpp"
#include "runner/report/draws.hpp"

namespace salvage {
namespace {

ReplayResult draw_again(const ReplayRequest& request, Call& call) {
  const SavedRun saved(request.folder);
  const Study study = saved.study(saved.original_suite(), call);
  const StudyCell cell = *study.whole_cell(
      checked_count(real(request.cell), call.spell("cell"), 1, study.cells.size()) - 1, call);
  const uint64_t replication = checked_count(real(request.replication), call.spell("replication"),
                                             1, saved.record.goal.replications) -
                               1;
  const Scheme& scheme = *cell.scheme;
  if (saved.record.numerics != numerics_version) {
    call.warn(
        fmt::format("the run has numerics version {} and this is version {}, so these may not be "
                    "the draws that it used",
                    saved.record.numerics, numerics_version));
  } else if (study.is_replanned) {
    call.warn(
        "the run holds replications from before its bounds were mended, so these may not be the "
        "draws that it used");
  }
  if (!scheme.provenance.is_plain())
    call.warn(
        "salvage recycle is not valid for the draws of this scheme: it takes them for a plain "
        "rejection sampler's");

  call.monitor->begin(Progress::Stage::drawing, cell.expected_proposals());
  AlongRun run(scheme, cell.key(saved.record.seed), cell.n, cell.max_proposals,
               {.watcher = call.watcher()});
  run.draw(replication);
  if (!run.complete[0])
    call.note("this replication reached max_proposals, and is left out of the results");
  const DrawColumns columns(scheme, true);
  ReplayResult result;
  DrawOutlet outlet(columns.names, request.sink, result,
                    static_cast<uint64_t>(run.counts.proposals[0]));
  run.read([&](const Tile& tile) {
    outlet.put(columns.of(tile.z, tile.w, tile.accepted, tile.draws()));
  });
  outlet.finish();
  return result;
}

}  // namespace

ReplayResult replay(const ReplayRequest& request, const Context& context) {
  Call call(context);
  return call.result_of([&] { return draw_again(request, call); });
}

}  // namespace salvage
