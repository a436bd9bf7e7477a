#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// Appends some bytes to its argument. Returns false at the end.
using ByteSource = std::function<bool(std::string&)>;

ByteSource source_of(std::string bytes);

/// The lines of a text file as UTF-8, whatever its line ends. It reads UTF-16, drops a byte-order
/// mark, and takes a line that is not valid UTF-8 as Windows-1252. All text that we read comes
/// through here.
class LineReader {
 public:
  static constexpr size_t max_line_bytes = size_t{4} << 20U;

  LineReader(ByteSource source, std::string file_name);

  /// Returns false at the end.
  bool next(std::string& line);

  const std::string name;
  size_t line_number = 0;

 private:
  bool fill();
  [[nodiscard]] Error not_text() const;

  ByteSource source_;
  std::string undecoded_, text_;
  size_t at_ = 0;
  const char* wide_encoding_ = nullptr;
};

/// A whole file, with \n line ends.
std::string decode_text(std::string bytes, const std::string& name);

/// How many characters a UTF-8 text has.
size_t display_width(std::string_view text);

}  // namespace salvage
