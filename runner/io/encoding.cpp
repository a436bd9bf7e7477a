#include "runner/io/encoding.hpp"

#include <iconv.h>

#include <cerrno>

namespace salvage {
namespace {

// Hands the text to `take` as UTF-8, a piece at a time. Returns whether it was valid.
bool convert(std::string& bytes, const char* from,
             const std::function<void(std::string_view)>& take) {
  iconv_t opened = iconv_open("UTF-8", from);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return false;
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::vector<char> buffer(1U << 16U);
  char* in = bytes.data();
  for (size_t left = bytes.size(); left > 0;) {
    char* out = buffer.data();
    size_t room = buffer.size();
    if (iconv(converter.get(), &in, &left, &out, &room) == ~size_t{0} && errno != E2BIG)
      return false;
    take({buffer.data(), buffer.size() - room});
  }
  return true;
}

const char* encoding_of(std::string& bytes) {
  if (bytes.starts_with(std::string_view("\xFF\xFE\0\0", 4))) return "UTF-32LE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  // Without a mark, UTF-16 shows itself by a zero beside its first character.
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0))
    return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  unsigned char seen = 0;
  for (const char c : bytes) seen |= static_cast<unsigned char>(c);
  return seen < 0x80 || convert(bytes, "UTF-8", [](std::string_view /*piece*/) {}) ? nullptr
                                                                                   : "WINDOWS-1252";
}

void unify_line_ends(std::string& text) {
  size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (size_t at = kept; at < text.size(); ++at) {
    if (text[at] != '\r') {
      text[kept++] = text[at];
    } else if (text[at + 1] != '\n') {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& name) {
  const auto not_text = [&] {
    const bool is_packed = bytes.starts_with("\x1f\x8b");
    return bad_input(fmt::format("{} is {}", name,
                                 is_packed ? "compressed" : "not a text file that we can decode"),
                     is_packed ? "unpack it first, as with gunzip"
                               : "save it as plain text in UTF-8 (a table as CSV)");
  };
  if (const char* const encoding = encoding_of(bytes)) {
    std::string text;
    if (!convert(bytes, encoding, [&](std::string_view piece) { text += piece; })) throw not_text();
    if (text.find('\0') != std::string::npos) throw not_text();
    bytes = std::move(text);
  }
  if (bytes.find('\0') != std::string::npos) throw not_text();
  while (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  unify_line_ends(bytes);
  return bytes;
}

size_t display_width(std::string_view text) {
  return static_cast<size_t>(std::count_if(text.begin(), text.end(), [](char c) {
    return (static_cast<unsigned char>(c) & 0xC0U) != 0x80;
  }));
}

}  // namespace salvage
