#pragma once

// All that the program does. docs/api.md is the guide.

#include "salvage/verbs/bound.hpp"
#include "salvage/verbs/estimate.hpp"
#include "salvage/verbs/merge.hpp"
#include "salvage/verbs/recycle.hpp"
#include "salvage/verbs/replay.hpp"
#include "salvage/verbs/report.hpp"
#include "salvage/verbs/rerun.hpp"
#include "salvage/verbs/run.hpp"
#include "salvage/verbs/sample.hpp"
#include "salvage/version.hpp"
