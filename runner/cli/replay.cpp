#include "core/replication/along_run.hpp"
#include "runner/cli/options.hpp"
#include "runner/folder/saved_run.hpp"
#include "runner/io/console.hpp"
#include "runner/report/draws.hpp"

namespace salvage::cli {
namespace {

int replay(const Value& options) {
  const std::string format = format_from(options, draw_formats);
  const SavedRun saved(text_from(options, "dir"));
  Engine engine(0);
  const Study study = plan_study(saved.original_suite(), engine);
  const StudyCell& cell = study.cells[options.at("cell", "").as_count(1, study.cells.size()) - 1];
  const uint64_t replication =
      options.at("replication", "").as_count(1, saved.record.goal.replications) - 1;
  const Scheme& scheme = *cell.scheme;
  if (saved.record.numerics != numerics_version) {
    warn(
        fmt::format("the run has numerics version {} and this is version {}, so these may not be "
                    "the draws that it used",
                    saved.record.numerics, numerics_version));
  }
  if (!scheme.provenance.is_plain()) {
    warn(
        "salvage recycle is not valid for the draws of this scheme: it takes them for a plain "
        "rejection sampler's");
  }
  AlongRun run(scheme, cell.key(saved.record.seed), cell.n, cell.max_proposals, {});
  run.draw(replication);
  if (!run.complete[0])
    note("this replication reached max_proposals, and is left out of the results");
  DrawWriter writer(scheme, true, format);
  run.fold(
      0,
      [&](const Tile& tile, Lanes* /*part*/) {
        writer.print_rows(writer.every_row(tile.z, tile.w, tile.accepted,
                                           static_cast<size_t>(lane_total(tile.live_rows))));
      },
      [](const Lanes* /*part*/) {}, Run::Extent::whole);
  writer.finish();
  return 0;
}

}  // namespace

Command replay_command() {
  return {"replay",
          "Print the draws of one replication of a saved run",
          "salvage replay first-study --cell 1 --replication 42",
          {folder_argument(),
           {"--cell", "C", "as in the column cell of the results, from 1", Option::Kind::required},
           {"--replication", "R", "from 1", Option::Kind::required},
           format_option(draw_formats)},
          replay};
}

}  // namespace salvage::cli
