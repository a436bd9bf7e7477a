#pragma once

#include <mutex>

#include "core/base/digest.hpp"

namespace salvage {

/// What one search found, as named plain values. A later release may add names.
struct Finding {
  std::map<std::string, std::vector<double>> numbers{};
  std::map<std::string, std::string> texts{};
};

/// Copies the members of a result to a finding, or back: one list of them serves both ways.
class Fields {
 public:
  static Fields writing(Finding& to) { return {to, &to}; }
  /// A member that the finding lacks keeps its value.
  static Fields reading(const Finding& from) { return {from, nullptr}; }

  void operator()(const std::string& name, std::vector<double>& values);
  void operator()(const std::string& name, double& value);
  void operator()(const std::string& name, std::string& text);
  /// A count, a truth value or an enumerator, from 0 to `most`.
  template <class Whole>
  void operator()(const std::string& name, Whole& value, Whole most) {
    value =
        static_cast<Whole>(whole(name, static_cast<uint64_t>(value), static_cast<uint64_t>(most)));
  }

  /// Refuses values that no search could have found.
  static void require(bool holds, const std::string& name);

 private:
  Fields(const Finding& from, Finding* to) : from_(from), to_(to) {}
  uint64_t whole(const std::string& name, uint64_t value, uint64_t most);

  const Finding& from_;
  Finding* to_;
};

/// The findings of a plan, by the name of the search and the digest of its problem. Threads share
/// it.
class Findings {
 public:
  using Key = std::pair<std::string, Digest>;

  Findings() = default;
  /// What it lacks is looked for there.
  explicit Findings(std::shared_ptr<const Findings> behind) : behind_(std::move(behind)) {}

  /// Null if there is none. A finding never moves or changes.
  [[nodiscard]] const Finding* get(const Key& key) const;
  /// One that is there already stays.
  void add(const Key& key, Finding finding);
  void add_all(const Findings& others);

  [[nodiscard]] std::vector<Key> keys() const;
  [[nodiscard]] size_t size() const;

 private:
  std::shared_ptr<const Findings> behind_;
  mutable std::mutex mutex_;
  std::map<Key, Finding> findings_;
};

}  // namespace salvage
