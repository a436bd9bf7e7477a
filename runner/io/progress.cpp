#include "runner/io/progress.hpp"

#include <unistd.h>

#include <cstdio>

#include "runner/io/console.hpp"

namespace salvage {

std::string duration_text(double seconds) {
  if (seconds < 9.95) return fmt::format("{:.2g} s", seconds);
  const double whole = std::round(seconds);
  if (whole < 60) return fmt::format("{:.0f} s", whole);
  if (whole < 3600)
    return fmt::format("{:.0f} min {:.0f} s", std::floor(whole / 60), std::fmod(whole, 60));
  if (whole < 48 * 3600) {
    return fmt::format("{:.0f} h {:.0f} min", std::floor(whole / 3600),
                       std::floor(std::fmod(whole, 3600) / 60));
  }
  return fmt::format("{:.3g} days", whole / 86400);
}

Progress::Progress(double total_work) : total_work_(total_work) {
  if (!notes_are_silent()) shower_ = std::thread([this] { show_until_done(); });
}

Progress::~Progress() {
  {
    const std::lock_guard lock(mutex_);
    done_ = true;
  }
  wake_.notify_one();
  if (shower_.joinable()) shower_.join();
}

std::string Progress::status(bool with_bar) const {
  constexpr size_t bar_width = 24;
  const double seconds = stopwatch_.seconds();
  const double share = std::min(work_ / total_work_, 0.99);
  const auto filled = static_cast<size_t>(share * bar_width);
  return fmt::format(
      "{}{:3.0f}%  {:.3g} million proposals/s  {} left",
      with_bar ? fmt::format("[{:#<{}}{:{}}] ", "", filled, "", bar_width - filled) : "progress: ",
      100 * share, real(proposals_.load()) / seconds / 1e6,
      share > 0 ? duration_text(seconds * (1 - share) / share) : "an unknown time");
}

void Progress::show_until_done() {
  const bool on_terminal = isatty(STDERR_FILENO) != 0;
  std::chrono::milliseconds pause(on_terminal ? 200 : 2000);
  bool shown = false;
  std::unique_lock lock(mutex_);
  for (; !wake_.wait_for(lock, pause, [this] { return done_; }); shown = true) {
    // Spaces and a carriage return are all that a terminal is sure to understand.
    std::fputs((on_terminal ? fmt::format("\r{:<79}", status(true)) : status(false) + "\n").c_str(),
               stderr);
    if (!on_terminal) pause = std::min(2 * pause, std::chrono::milliseconds(60'000));
  }
  if (on_terminal && shown) std::fputs(fmt::format("\r{:79}\r", "").c_str(), stderr);
}

}  // namespace salvage
