#include "runner/io/byte_source.hpp"

#include <zlib.h>

#include "runner/io/files.hpp"

namespace salvage {
namespace {

constexpr size_t piece_bytes = size_t{1} << 16U;

class Gunzip {
 public:
  Gunzip(ByteSource source, std::string name) : source_(std::move(source)), name_(std::move(name)) {
    constexpr int with_gzip_header = 16;
    if (inflateInit2(&stream_, with_gzip_header + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  ~Gunzip() { inflateEnd(&stream_); }
  Gunzip(const Gunzip&) = delete;
  Gunzip& operator=(const Gunzip&) = delete;

  bool read(std::string& bytes) {
    std::array<char, piece_bytes> piece;
    stream_.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream_.avail_out = piece.size();
    while (stream_.avail_out == piece.size()) {
      if (stream_.avail_in == 0 && !refill() && is_between_members_) return false;
      const int status = inflate(&stream_, Z_NO_FLUSH);
      // Files that cat has joined follow each other.
      if ((is_between_members_ = status == Z_STREAM_END)) inflateReset(&stream_);
      if (status == Z_OK || status == Z_STREAM_END) continue;
      throw bad_input(name_ + (status == Z_BUF_ERROR ? " is cut short" : " is damaged"),
                      "gzip cannot unpack it: copy it again, or write it again");
    }
    bytes.append(piece.data(), piece.size() - stream_.avail_out);
    return true;
  }

 private:
  bool refill() {
    packed_.clear();
    source_(packed_);
    stream_.next_in = reinterpret_cast<Bytef*>(packed_.data());
    stream_.avail_in = static_cast<uInt>(packed_.size());
    return !packed_.empty();
  }

  ByteSource source_;
  std::string name_, packed_;
  z_stream stream_{};
  bool is_between_members_ = false;
};

}  // namespace

ByteSource source_of(std::string bytes) {
  return [all = std::move(bytes), at = size_t{0}](std::string& out) mutable {
    const size_t count = std::min(piece_bytes, all.size() - at);
    out.append(all, std::exchange(at, at + count), count);
    return count > 0;
  };
}

ByteSource file_source(const std::string& path) {
  return [file = std::make_shared<InputFile>(path)](std::string& out) { return file->read(out); };
}

std::string peek(ByteSource& source, size_t count) {
  std::string start;
  while (start.size() < count && source(start)) continue;
  source = [start, rest = std::move(source)](std::string& out) mutable {
    if (start.empty()) return rest(out);
    out += std::exchange(start, {});
    return true;
  };
  return start.substr(0, count);
}

ByteSource unpacked(ByteSource source, const std::string& file_name) {
  if (peek(source, 2) != "\x1f\x8b") return source;
  return [packed = std::make_shared<Gunzip>(std::move(source), file_name)](std::string& out) {
    return packed->read(out);
  };
}

}  // namespace salvage
