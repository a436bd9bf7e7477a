#pragma once

#include <cstdint>
#include <string>

#include "options.hpp"
#include "salvage/draw_table.hpp"

namespace salvage::cli {

/// Standard output, for draws in the format that is given. A pipe or a terminal gets each piece as
/// it comes. A file gets an array in whole blocks, which takes the system a third of the time.
class DrawOutput {
 public:
  explicit DrawOutput(const Given& given);

  /// It refers to this object.
  [[nodiscard]] TextSink sink();

  /// Writes what is left of the last block.
  void finish();

 private:
  void add_to_blocks(std::string_view piece);

  Format format_;
  std::string block_;
};

}  // namespace salvage::cli
