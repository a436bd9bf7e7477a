#include "console.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>

#include "salvage/front_end.hpp"

namespace salvage::cli {

void print(std::string_view text) { print_as_it_is(front_end::without_controls(text)); }

// Past the C library's buffer, which would cut a block in two.
void print_as_it_is(std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(STDOUT_FILENO, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(static_cast<size_t>(written));
    } else if (errno == EPIPE) {
      throw OutputClosed();
    } else if (errno != EINTR) {
      throw Error(Fault::failed,
                  fmt::format("cannot write to standard output: {}", std::strerror(errno)),
                  "the output is incomplete: make room, or send it elsewhere");
    }
  }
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
