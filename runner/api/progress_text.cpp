#include "salvage/progress_text.hpp"

#include "core/base/text.hpp"

namespace salvage::front_end {
namespace {

constexpr double seconds_before_planning_shows = 1, seconds_before_a_bar = 0.2;
constexpr double seconds_before_a_log_line = 2, most_seconds_between_log_lines = 60;

std::string drawing_status(const Progress& progress, bool with_bar) {
  constexpr size_t bar_width = 24;
  const double share = std::min(progress.share, 0.99);
  const auto filled = static_cast<size_t>(share * bar_width);
  return fmt::format(
      "{}{:3.0f}%  {:.3g} million proposals/s  {} left",
      with_bar ? fmt::format("[{:#<{}}{:{}}] ", "", filled, "", bar_width - filled) : "progress: ",
      100 * share, static_cast<double>(progress.proposals) / progress.seconds / 1e6,
      share > 0 ? duration_text(progress.seconds * (1 - share) / share) : "an unknown time");
}

}  // namespace

std::string ProgressText::update(const Progress& progress) {
  const bool is_drawing = progress.stage == Progress::Stage::drawing;
  if (!is_drawing || progress.seconds < last_seconds_) next_log_line_ = 0;
  last_seconds_ = progress.seconds;
  if (!can_redraw_) {
    if (!is_drawing || progress.seconds < std::max(next_log_line_, seconds_before_a_log_line))
      return "";
    next_log_line_ = progress.seconds + std::min(progress.seconds + seconds_before_a_log_line,
                                                 most_seconds_between_log_lines);
    return drawing_status(progress, false) + "\n";
  }
  if (progress.stage == Progress::Stage::reading ||
      progress.seconds < (is_drawing ? seconds_before_a_bar : seconds_before_planning_shows))
    return "";
  is_shown_ = true;
  // Spaces and a carriage return are all that a terminal is sure to understand.
  return fmt::format("\r{:<79}", is_drawing ? drawing_status(progress, true)
                                            : fmt::format("planning {}, for {:.0f} s now",
                                                          progress.what, progress.seconds));
}

std::string ProgressText::clear() {
  return std::exchange(is_shown_, false) ? fmt::format("\r{:79}\r", "") : "";
}

}  // namespace salvage::front_end
