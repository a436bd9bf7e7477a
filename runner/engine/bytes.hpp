#pragma once

#include "runner/engine/merge_tree.hpp"

// The form in which merge trees are saved and sent: 64-bit little-endian words.

namespace salvage {

class ByteWriter {
 public:
  void word(uint64_t value);
  void number(double value);
  void text(std::string_view value);
  void tree(const MergeTree& value);

  std::string bytes;
};

/// Bytes that are cut short or make no sense are an error, whatever they claim.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  uint64_t word();
  double number();
  std::string text();
  MergeTree tree();
  /// A count of items that each take at least one word.
  size_t count();

  [[nodiscard]] bool at_end() const { return rest_.empty(); }

 private:
  std::string_view take(size_t size);

  std::string_view rest_;
};

/// The check word that ends a checkpoint or a plan.
uint64_t checksum_of(std::string_view bytes);

}  // namespace salvage
