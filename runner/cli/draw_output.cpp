#include "draw_output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "console.hpp"

namespace salvage::cli {
namespace {

constexpr size_t block_size = 1 << 18;

bool prints_to_a_file() {
  struct stat status {};
  return fstat(STDOUT_FILENO, &status) == 0 && S_ISREG(status.st_mode);
}

// It spares the file system finding room page by page. If it fails, the write will say why.
void reserve_a_block() {
#ifdef __linux__
  static_cast<void>(
      fallocate(STDOUT_FILENO, FALLOC_FL_KEEP_SIZE, lseek(STDOUT_FILENO, 0, SEEK_CUR), block_size));
#endif
}

}  // namespace

DrawOutput::DrawOutput(const Given& given) : format_(format_from(given, draw_formats)) {
  if (format_ == Format::npy && prints_to_a_terminal())
    throw bad_usage("--format npy is binary, and standard output is a terminal",
                    "send it to a file, as with > draws.npy");
}

TextSink DrawOutput::sink() {
  if (format_ != Format::npy || !prints_to_a_file()) return {format_, print_as_it_is};
  return {format_, [this](std::string_view piece) { add_to_blocks(piece); }};
}

void DrawOutput::add_to_blocks(std::string_view piece) {
  while (block_.size() + piece.size() >= block_size) {
    const size_t room = block_size - block_.size();
    block_ += piece.substr(0, room);
    piece.remove_prefix(room);
    reserve_a_block();
    finish();
  }
  block_ += piece;
}

void DrawOutput::finish() {
  print_as_it_is(block_);
  block_.clear();
}

}  // namespace salvage::cli
