#include "signals.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>

#include "salvage/error.hpp"

namespace salvage::cli {
namespace {

constinit std::atomic<bool> deferred = false, interrupted = false;

void on_interruption(int signal) {
  // Schedulers repeat SIGTERM, so only a second Ctrl-C means "do not wait".
  if (!deferred || (interrupted.exchange(true) && signal == SIGINT)) {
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

bool is_interrupted() { return interrupted; }

}  // namespace salvage::cli
