#pragma once

#include <stdexcept>
#include <string>

namespace salvage {

/// Why something could not be done. The values are the program's exit codes.
enum class Fault { failed = 1, bad_input = 2, invalid = 3, interrupted = 130 };

/// Every error of the library: a cause and, on a second line of what(), the remedy.
class Error : public std::runtime_error {
 public:
  Error(Fault fault, const std::string& cause, const std::string& remedy = "")
      : std::runtime_error(remedy.empty() ? cause : cause + "\n  " + remedy),
        fault_(fault),
        cause_size_(cause.size()) {}

  [[nodiscard]] Fault fault() const noexcept { return fault_; }
  [[nodiscard]] std::string cause() const { return std::string(what()).substr(0, cause_size_); }
  /// Empty if there is none.
  [[nodiscard]] std::string remedy() const {
    const std::string whole = what();
    return whole.size() > cause_size_ + 3 ? whole.substr(cause_size_ + 3) : "";
  }

  /// The same error, with the place where it arose in front.
  [[nodiscard]] Error at(const std::string& place) const {
    return {fault_, place + ": " + cause(), remedy()};
  }

 private:
  Fault fault_;
  std::size_t cause_size_;
};

}  // namespace salvage
