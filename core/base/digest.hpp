#pragma once

#include <bit>
#include <compare>

#include "core/base/common.hpp"

namespace salvage {

/// A 128-bit fingerprint that is the same on every machine and in every release: cell keys and
/// checksums rest on it. It is not cryptographic.
struct Digest {
  uint64_t low = 0x243f6a8885a308d3, high = 0x13198a2e03707344;

  Digest& add(uint64_t word) {
    low = mix(low ^ word) + high;
    high = mix(high + std::rotl(word, 29)) ^ low;
    return *this;
  }
  Digest& add(double value) { return add(std::bit_cast<uint64_t>(value)); }
  Digest& add(const Digest& other) { return add(other.low).add(other.high); }
  Digest& add(std::string_view text) { return add_piece(text).add(uint64_t{text.size()}); }
  /// The pieces of a text, and then its length, make the digest of the whole.
  Digest& add_piece(std::string_view text) {
    for (const char c : text) add(uint64_t{static_cast<unsigned char>(c)});
    return *this;
  }

  [[nodiscard]] std::string hex() const { return fmt::format("{:016x}{:016x}", high, low); }

  friend auto operator<=>(const Digest&, const Digest&) = default;

 private:
  // The SplitMix64 finaliser.
  static uint64_t mix(uint64_t x) {
    x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27U)) * 0x94d049bb133111eb;
    return x ^ (x >> 31U);
  }
};

}  // namespace salvage
