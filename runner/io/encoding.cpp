#include "runner/io/encoding.hpp"

#include <iconv.h>

#include <cerrno>

#include "core/base/text.hpp"

namespace salvage {
namespace {

// Appends the bytes to `text` as UTF-8, and leaves behind a last character that is not yet whole.
// Returns whether they were valid.
bool convert(std::string& bytes, const char* from, std::string& text) {
  iconv_t converter = iconv_open("UTF-8", from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return false;
  std::string converted(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = converted.data();
  size_t left = bytes.size();
  size_t room = converted.size();
  const bool is_valid = iconv(converter, &in, &left, &out, &room) != ~size_t{0} || errno == EINVAL;
  iconv_close(converter);
  text.append(converted.data(), out);
  bytes.erase(0, bytes.size() - left);
  return is_valid;
}

bool is_utf8(std::string_view text) {
  while (const size_t length = character_length(text)) text.remove_prefix(length);
  return text.empty();
}

const char* wide_encoding_of(const std::string& start) {
  if (start.starts_with(std::string_view("\xFF\xFE\0\0", 4))) return "UTF-32LE";
  if (start.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF")) return "UTF-16BE";
  // Without a mark, UTF-16 shows itself by a zero beside its first character.
  if (start.size() < 2 || (start[0] == 0) == (start[1] == 0)) return nullptr;
  return start[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

}  // namespace

LineReader::LineReader(ByteSource source, std::string file_name)
    : name(std::move(file_name)), source_(std::move(source)) {
  const std::string start = peek(source_, 6);
  for (const char* const mark : {"\x1f\x8b", "BZh91A", "\xfd\x37zXZ", "\x28\xb5\x2f\xfd"}) {
    if (start.starts_with(mark))
      throw bad_input(name + " is compressed", "unpack it first; a table may be packed by gzip");
  }
  if (start.starts_with("PK\x03\x04"))
    throw bad_input(name + " is a workbook or an archive",
                    "save the sheet as CSV, or one array with numpy.save");
  wide_encoding_ = wide_encoding_of(start);
}

// Five bytes mean nothing in Windows-1252, though they do in other code pages.
void LineReader::guess_encoding(std::string& line) {
  std::string bytes = std::exchange(line, {});
  for (; !convert(bytes, "WINDOWS-1252", line); bytes.erase(0, 1)) line += "\ufffd";
  if (warning) return;
  warning = fmt::format(
      "{}:{}: this is not UTF-8, and is read as Windows-1252, which is a guess: \"{}\". No number "
      "depends on it; if names look wrong, save the file as UTF-8",
      name, line_number, excerpt(line, 60));
}

Error LineReader::not_text() const {
  return bad_input(name + " is not a text file that we can decode",
                   "save it as plain text in UTF-8, a table as CSV");
}

bool LineReader::fill() {
  text_.erase(0, std::exchange(at_, 0));
  const size_t before = text_.size();
  const bool more = source_(undecoded_);
  if (wide_encoding_ == nullptr) {
    text_ += undecoded_;
    undecoded_.clear();
  } else if (!convert(undecoded_, wide_encoding_, text_) || (!more && !undecoded_.empty())) {
    throw not_text();
  }
  if (text_.find('\0', before) != std::string::npos) throw not_text();
  return more || text_.size() > before;
}

bool LineReader::next(std::string& line) {
  size_t length = 0;
  unsigned char bits = 0;
  while (true) {
    const std::string_view rest = std::string_view(text_).substr(at_);
    for (; length < rest.size() && rest[length] != '\n' && rest[length] != '\r'; ++length) {
      bits |= static_cast<unsigned char>(rest[length]);
    }
    if (length > max_line_bytes) {
      throw bad_input(fmt::format("{}:{}: the line is longer than the limit of {} MB", name,
                                  line_number + 1, max_line_bytes >> 20U),
                      "write one row on each line");
    }
    // One byte more is needed, to tell \r from \r\n.
    if (length + 1 < rest.size() || !fill()) break;
  }
  if (at_ == text_.size()) return false;
  line.assign(text_, at_, length);
  at_ += length;
  at_ = std::min(text_.size(), at_ + (text_.compare(at_, 2, "\r\n") == 0 ? 2 : 1));
  ++line_number;
  if (bits < 0x80) return true;
  while (line.starts_with("\xEF\xBB\xBF")) line.erase(0, 3);
  if (!is_utf8(line)) guess_encoding(line);
  return true;
}

std::string decode_text(std::string bytes, const std::string& name,
                        std::vector<std::string>* warnings) {
  LineReader reader(source_of(std::move(bytes)), name);
  std::string text;
  for (std::string line; reader.next(line);) text.append(line).push_back('\n');
  if (warnings != nullptr && reader.warning) warnings->push_back(*reader.warning);
  return text;
}

size_t display_width(std::string_view text) {
  return static_cast<size_t>(std::count_if(text.begin(), text.end(), [](char c) {
    return (static_cast<unsigned char>(c) & 0xC0U) != 0x80;
  }));
}

}  // namespace salvage
