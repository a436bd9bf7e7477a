#include "console.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>

#include "salvage/front_end.hpp"

namespace salvage::cli {

void print(std::string_view text) { print_as_it_is(front_end::without_controls(text)); }

void print_as_it_is(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0)
    return;
  if (errno == EPIPE) throw OutputClosed();
  throw Error(Fault::failed,
              fmt::format("cannot write to standard output: {}", std::strerror(errno)),
              "the output is incomplete: make room, or send it elsewhere");
}

void say(const std::string& text) { std::fputs(text.c_str(), stderr); }

void tell(std::string_view line) { say(front_end::without_controls(line) + "\n"); }

bool prints_to_a_terminal() { return isatty(STDOUT_FILENO) != 0; }

bool takes_escape_codes() {
  const char* const no_colour = std::getenv("NO_COLOR");
  const char* const terminal = std::getenv("TERM");
  return prints_to_a_terminal() && (no_colour == nullptr || *no_colour == '\0') &&
         terminal != nullptr && std::string_view(terminal) != "dumb";
}

}  // namespace salvage::cli
