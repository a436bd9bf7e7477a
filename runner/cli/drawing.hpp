#pragma once

#include "runner/cli/options.hpp"
#include "runner/io/progress.hpp"
#include "runner/study/study.hpp"

namespace salvage::cli {

/// One accept-reject run, as flags describe it.
struct Drawing {
  explicit Drawing(const Value& options);
  static std::vector<Option> options();

  /// Says beforehand what a run of this many draws will cost, if that is much.
  void announce(double draws) const;

  Engine engine;
  Scope scope;
  Cell cell;
};

}  // namespace salvage::cli
