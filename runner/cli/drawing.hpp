#pragma once

#include "core/scheme/accept_reject.hpp"
#include "runner/cli/options.hpp"
#include "runner/io/progress.hpp"
#include "runner/report/density_charts.hpp"
#include "runner/study/study.hpp"

namespace salvage::cli {

/// --target, --proposal and --data.
std::vector<Option> pair_options();
Scope scope_from(const Value& options);

Option plot_option(const std::string& what);
/// The value of --plot, checked before any work; null without it.
const Value* plot_from(const Value& options);
/// Writes a chart to the file that --plot names.
void write_plot(const Value& plot, Chart chart);

/// One accept-reject run, as flags describe it.
struct Drawing {
  explicit Drawing(const Value& options);
  static std::vector<Option> options();

  /// Unlike a cell's key, it does not depend on n: a longer run starts with the draws of a shorter.
  [[nodiscard]] uint64_t key(uint64_t seed) const {
    return Digest(cell.scheme->identity).add(seed).low;
  }

  /// Says beforehand what a run of this many draws will cost, if that is much.
  void announce(double draws) const;

  Engine engine;
  Scope scope;
  std::shared_ptr<const AcceptReject> scheme;
  Cell cell;
};

}  // namespace salvage::cli
