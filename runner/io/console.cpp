#include "runner/io/console.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>

namespace salvage {
namespace {

bool silent = false;

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0)
    return;
  if (errno == EPIPE) throw OutputClosed();
  throw Error(Fault::failed,
              fmt::format("cannot write to standard output: {}", std::strerror(errno)),
              "the output is incomplete: make room, or send it elsewhere");
}

void note(std::string_view text) {
  if (!silent) std::fputs(fmt::format("{}\n", text).c_str(), stderr);
}

void warn(std::string_view text) { note(fmt::format("warning: {}", text)); }

void silence_notes() { silent = true; }

bool notes_are_silent() { return silent; }

std::string emphasis(const std::string& text) {
  const char* const no_colour = std::getenv("NO_COLOR");
  const char* const terminal = std::getenv("TERM");
  const bool plain = isatty(STDOUT_FILENO) == 0 || (no_colour != nullptr && *no_colour != '\0') ||
                     terminal == nullptr || std::string_view(terminal) == "dumb";
  return plain ? text : "\x1b[1m" + text + "\x1b[0m";
}

}  // namespace salvage
