#include <sys/resource.h>

#include <algorithm>
#include <cstdio>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "command.hpp"
#include "salvage/version.hpp"
#include "signals.hpp"

namespace {

int fail(salvage::Fault fault, const char* message) {
  salvage::cli::tell(message);
  return static_cast<int>(fault);
}

// oneTBB throws where nothing can catch it when the system denies it a thread.
[[noreturn]] void on_uncaught_error() {
  try {
    if (const std::exception_ptr error = std::current_exception()) std::rethrow_exception(error);
  } catch (const std::runtime_error& error) {
    std::fprintf(stderr,
                 "%s\n  use fewer --threads, or allow the process more memory and threads\n",
                 error.what());
    std::_Exit(static_cast<int>(salvage::Fault::failed));
  } catch (...) {
    std::fputs("internal error\n", stderr);
  }
  std::abort();
}

void tune_malloc() {
#ifdef __GLIBC__
  // A thread's heap otherwise grows by a system call for every few pages.
  mallopt(M_TOP_PAD, 8 << 20);
  // It reserves 64 MB of addresses for each thread, which soon fills a limit such as ulimit -v.
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return;
  mallopt(M_ARENA_MAX, static_cast<int>(std::clamp<rlim_t>(limit.rlim_cur >> 30U, 1, 4096)));
#endif
}

}  // namespace

int main(int argc, char** argv) {
  using salvage::Fault;
  std::set_terminate(on_uncaught_error);
  tune_malloc();
  try {
    salvage::cli::handle_signals();
    salvage::simd_path();  // a bad SALVAGE_SIMD is reported before any work
    return salvage::cli::dispatch(argc, argv);
  } catch (const salvage::cli::OutputClosed&) {
    return 0;
  } catch (const salvage::Error& error) {
    return fail(error.fault(), error.what());
  } catch (const std::bad_alloc&) {
    return fail(
        Fault::failed,
        "out of memory\n  use fewer threads or a smaller input, or allow the process more memory");
  } catch (const std::exception& error) {
    return fail(Fault::failed, error.what());
  }
}
