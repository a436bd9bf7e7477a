#pragma once

#include "runner/study/study.hpp"
#include "salvage/verbs/run.hpp"

namespace salvage {

/// The verb run, for a suite that has been read. That of the request is not looked at.
RunResult run_suite(Suite suite, const RunRequest& request, Call& call);

}  // namespace salvage
