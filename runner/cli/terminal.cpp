#include "terminal.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "signals.hpp"

namespace salvage::cli {
namespace {

std::string flag_of(std::string field) {
  if (field == "n") return "-n";
  if (field == "data_file") return "--data";
  std::replace(field.begin(), field.end(), '_', '-');
  return "--" + field;
}

}  // namespace

Terminal::Terminal(const Given& given, bool is_silent) : progress_(isatty(STDERR_FILENO) != 0) {
  context.threads = given.count("--threads", 1, max_threads).value_or(0);
  // TBB keeps to the number of cores unless told.
  constexpr auto parallelism = tbb::global_control::max_allowed_parallelism;
  if (context.threads > 1 && context.threads > tbb::global_control::active_value(parallelism))
    allowance_.emplace(parallelism, context.threads);
  context.stop = stop_.get_token();
  context.spell = flag_of;
  context.on_progress = [this, is_silent](const Progress& progress) {
    on_progress(progress, is_silent);
  };
  if (is_silent) return;
  context.on_note = [this](const Note& note) {
    say(progress_.clear());
    tell((note.level == Note::Level::warning ? "warning: " : "") + note.text);
  };
}

void Terminal::on_progress(const Progress& progress, bool is_silent) {
  if (is_interrupted()) {
    // Before any draw there is nothing to save, and reading may wait for ever.
    if (!is_silent && progress.stage <= Progress::Stage::planning)
      std::_Exit(static_cast<int>(Fault::interrupted));
    stop_.request_stop();
  }
  if (!is_silent) say(progress_.update(progress));
}

}  // namespace salvage::cli
