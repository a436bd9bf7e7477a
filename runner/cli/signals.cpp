#include "runner/cli/signals.hpp"

#include <unistd.h>

#include <csignal>

#include "runner/engine/engine.hpp"

namespace salvage::cli {
namespace {

constinit std::atomic<bool> deferred = false;

void on_interruption(int signal) {
  // Schedulers repeat SIGTERM, so only a second Ctrl-C means "do not wait".
  if (!deferred || (interruption().exchange(true) && signal == SIGINT)) {
    _exit(static_cast<int>(Fault::interrupted));
  }
}

}  // namespace

void handle_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGINT, on_interruption);
  std::signal(SIGTERM, on_interruption);
}

void defer_interruption() { deferred = true; }

}  // namespace salvage::cli
