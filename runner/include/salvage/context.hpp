#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "salvage/error.hpp"
#include "salvage/stop.hpp"

namespace salvage {

/// Something that the user should hear while a call is under way.
struct Note {
  enum class Level { information, warning };
  Level level;
  std::string text;
};

struct Progress {
  enum class Stage { reading, planning, drawing };
  Stage stage = Stage::reading;
  std::string what{};           ///< that is being planned, such as "the bound"
  double share = 0;             ///< of the stage's expected work that is done, from 0 to 1
  std::uint64_t proposals = 0;  ///< made in this stage
  double seconds = 0;           ///< since it began
};

/// Where and how a call runs. Given a seed, no result depends on it. Calls share nothing, so any
/// number can run at once, also with one context.
///
/// The callbacks are called on the calling thread only. If one throws, the call stops as it does
/// for the token, and then throws that exception.
struct Context {
  /// 0 stands for every core. No more are used than oneTBB's global_control allows the process,
  /// and only one in the forked child of a process that has used several.
  std::size_t threads = 0;
  /// A stop ends the call with Fault::interrupted. A run folder is saved first.
  StopToken stop{};
  std::function<void(const Note&)> on_note{};
  /// Called every 50 ms or so, whatever the work is doing.
  std::function<void(const Progress&)> on_progress{};
  /// How messages write a field of a request, such as "--log-bound" for "log_bound". By default
  /// they write its name.
  std::function<std::string(const std::string& field)> spell{};
  /// Gives the seed where neither the request, a suite nor a folder has one. By default the system
  /// picks it, and a note says which.
  std::function<std::uint64_t()> new_seed{};
};

inline constexpr std::size_t max_threads = 4096;

}  // namespace salvage
