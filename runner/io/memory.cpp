#include "runner/io/memory.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

namespace salvage {
namespace {

// The number that follows the key, or with no key the first.
double number_in(const std::string& path, std::string_view key, double otherwise) {
  std::ifstream file(path);
  for (std::string word; !key.empty() && file >> word && word != key;) continue;
  double number = 0;
  return file >> number ? number : otherwise;
}

double left_under(decltype(RLIMIT_AS) resource, std::string_view use) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return infinity;
  return real(limit.rlim_cur) - 1024 * number_in("/proc/self/status", use, 0);
}

// Of either version, and of the groups above it.
double limit_of_control_group() {
  double least = infinity;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool is_unified = line.starts_with("0::");
    if (!is_unified && line.find(":memory:") == std::string::npos) continue;
    for (std::string path = line.substr(line.rfind(':') + 1) + '/'; !path.empty();
         path.pop_back()) {
      if (path.back() != '/') continue;
      least = std::min(
          least, number_in(is_unified ? "/sys/fs/cgroup" + path + "memory.max"
                                      : "/sys/fs/cgroup/memory" + path + "memory.limit_in_bytes",
                           "", infinity));
    }
  }
  return least;
}

}  // namespace

double free_memory() {
  const double all_kilobytes = real(sysconf(_SC_PHYS_PAGES)) * real(sysconf(_SC_PAGESIZE)) / 1024;
  return std::min({left_under(RLIMIT_AS, "VmSize:"), left_under(RLIMIT_DATA, "VmData:"),
                   limit_of_control_group() - 1024 * number_in("/proc/self/status", "VmRSS:", 0),
                   1024 * number_in("/proc/meminfo", "MemAvailable:", all_kilobytes)});
}

void reserve_quickly(std::vector<double>& numbers, size_t count) {
  numbers.reserve(count);
#ifdef MADV_HUGEPAGE
  constexpr size_t huge_page = size_t{1} << 21U;
  void* start = numbers.data();
  size_t bytes = count * sizeof(double);
  if (std::align(huge_page, huge_page, start, bytes) != nullptr)
    madvise(start, bytes - bytes % huge_page, MADV_HUGEPAGE);
#endif
}

}  // namespace salvage
