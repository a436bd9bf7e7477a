#pragma once

#include "runner/io/byte_source.hpp"

// The header of NumPy's .npy format: a mark, a version, a length, and a dict as Python writes it.

namespace salvage {

inline constexpr std::string_view npy_mark = "\x93NUMPY";

struct NpyHeader {
  struct Field {
    std::string name;  ///< none but in a structured array
    char kind;         ///< NumPy's letter: f, i, u and b are real numbers
    size_t bytes;
    bool is_big_endian = false;
  };

  /// Leaves in `bytes` what it has read beyond the header.
  static NpyHeader read(const ByteSource& source, std::string& bytes);
  /// The names must be those of variables.
  [[nodiscard]] std::string text() const;

  std::vector<Field> fields{};
  std::vector<uint64_t> shape{};
  bool is_structured = false, is_by_columns = false;
};

}  // namespace salvage
