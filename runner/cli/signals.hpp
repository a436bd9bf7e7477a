#pragma once

namespace salvage::cli {

/// Makes Ctrl-C and SIGTERM end the program with code 130, and turns a closed pipe or a file that
/// is too large into a failed write instead of a fatal signal.
void handle_signals();

/// From now on the first Ctrl-C or SIGTERM is only noted, so that work can be saved.
void defer_interruption();
bool is_interrupted();

}  // namespace salvage::cli
