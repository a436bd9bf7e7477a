#include <csignal>
#include <cstdio>

#include "core/simd/path.hpp"
#include "runner/cli/command.hpp"
#include "runner/cli/signals.hpp"
#include "runner/io/console.hpp"

namespace {

int fail(salvage::Fault fault, const char* message) {
  std::fprintf(stderr, "%s\n", message);
  return static_cast<int>(fault);
}

}  // namespace

int main(int argc, char** argv) {
  using salvage::Fault;
  try {
    salvage::cli::handle_signals();
    salvage::simd::active_path();  // a bad SALVAGE_SIMD is reported before any work
    return salvage::cli::dispatch(argc, argv);
  } catch (const salvage::OutputClosed&) {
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
