#pragma once

#include "core/base/digest.hpp"
#include "core/base/stop_poll.hpp"

namespace salvage {

/// A map that only grows. Passes over long formulas spend most of their time in it, and
/// std::unordered_map allocates each entry. Adding an entry moves
/// the others.
template <class Value>
class ByDigest {
 public:
  /// Null if there is none.
  [[nodiscard]] const Value* find(const Digest& key) const {
    const uint32_t number = slots_.empty() ? 0 : slots_[slot_of(key)];
    return number == 0 ? nullptr : &entries_[number - 1].second;
  }

  /// Unless the key has a value already. Returns the one that it has.
  const Value& add(const Digest& key, Value value) {
    StopPoll::count_part();
    if (2 * entries_.size() >= slots_.size()) grow();
    uint32_t& number = slots_[slot_of(key)];
    if (number != 0) return entries_[number - 1].second;
    number = static_cast<uint32_t>(entries_.size() + 1);
    return entries_.emplace_back(key, std::move(value)).second;
  }

 private:
  [[nodiscard]] size_t slot_of(const Digest& key) const {
    size_t slot = key.low & (slots_.size() - 1);
    while (slots_[slot] != 0 && entries_[slots_[slot] - 1].first != key)
      slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  void grow() {
    slots_.assign(std::max<size_t>(8, 4 * slots_.size()), 0);
    for (uint32_t k = 0; k < entries_.size(); ++k) slots_[slot_of(entries_[k].first)] = k + 1;
  }

  std::vector<std::pair<Digest, Value>> entries_;
  std::vector<uint32_t> slots_;  // the number of an entry, from 1
};

}  // namespace salvage
