#pragma once

#include "runner/io/byte_source.hpp"

namespace salvage {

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
  std::optional<std::string> warning;  ///< once an encoding has been guessed

 private:
  bool fill();
  void guess_encoding(std::string& line);
  [[nodiscard]] Error not_text() const;

  ByteSource source_;
  std::string undecoded_, text_;
  size_t at_ = 0;
  const char* wide_encoding_ = nullptr;
};

/// A whole file, with \n line ends. Any warning is added to the others.
std::string decode_text(std::string bytes, const std::string& name,
                        std::vector<std::string>* warnings = nullptr);

/// How many characters a UTF-8 text has.
size_t display_width(std::string_view text);

}  // namespace salvage
