#pragma once

#include <string>

namespace salvage {

/// It is an error if the path is anything but new, an empty folder or a run folder.
void check_can_hold_a_run(const std::string& folder, const std::string& remedy);

}  // namespace salvage
