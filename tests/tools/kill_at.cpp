// For LD_PRELOAD: kills the process just before its KILL_AT-th change to a file.
#include <dlfcn.h>
#include <sys/types.h>

#include <atomic>
#include <csignal>
#include <cstdlib>

namespace {

std::atomic<long> changes = 0;

template <class Result, class... Args>
Result counted(const char* name, Args... args) {
  const char* const fatal = std::getenv("KILL_AT");
  if (fatal != nullptr && ++changes == std::atol(fatal)) std::raise(SIGKILL);
  return reinterpret_cast<Result (*)(Args...)>(dlsym(RTLD_NEXT, name))(args...);
}

}  // namespace

extern "C" {
ssize_t write(int file, const void* bytes, size_t count) {
  return counted<ssize_t>("write", file, bytes, count);
}
int rename(const char* from, const char* to) noexcept { return counted<int>("rename", from, to); }
int remove(const char* path) noexcept { return counted<int>("remove", path); }
int mkdir(const char* path, mode_t mode) noexcept { return counted<int>("mkdir", path, mode); }
int fsync(int file) { return counted<int>("fsync", file); }
}
