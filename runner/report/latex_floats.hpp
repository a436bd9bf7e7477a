#pragma once

#include "runner/io/grid.hpp"

namespace salvage {

/// Tables as floats that fit the page of a plain article, and need no package.
class LatexFloats {
 public:
  /// A long table goes on in further floats, and a wide one is cut in parts that repeat its labels.
  /// Those are its columns up to "estimator".
  std::string of(Grid table, const std::string& caption, std::vector<std::string> notes);

 private:
  size_t count_ = 0;
};

}  // namespace salvage
