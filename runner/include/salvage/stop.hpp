#pragma once

#include <version>

#ifdef __cpp_lib_jthread
#include <stop_token>
#else
#include <atomic>
#include <memory>
#endif

namespace salvage {

#ifdef __cpp_lib_jthread

using StopToken = std::stop_token;
using StopSource = std::stop_source;

#else

/// As much of std::stop_token as we use, where the standard library has none.
struct StopToken {
  [[nodiscard]] bool stop_requested() const { return flag && *flag; }

  std::shared_ptr<std::atomic<bool>> flag{};
};

class StopSource {
 public:
  [[nodiscard]] StopToken get_token() const { return token_; }
  [[nodiscard]] bool stop_requested() const { return token_.stop_requested(); }
  bool request_stop() { return !token_.flag->exchange(true); }

 private:
  StopToken token_{std::make_shared<std::atomic<bool>>(false)};
};

#endif

}  // namespace salvage
