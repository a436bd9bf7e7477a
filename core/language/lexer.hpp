#pragma once

#include "core/base/common.hpp"

namespace salvage {

struct Token {
  enum class Kind { number, name, symbol, end };
  Kind kind = Kind::end;
  std::string text{};  ///< in its usual spelling: `**` and `.^` are both `^`
  double number = 0;
  size_t begin = 0, end = 0;
  std::string_view home{};  ///< of a name, as np. is of np.exp
};

/// The tokens of a formula, closed by one of kind `end`.
std::vector<Token> tokenize(std::string_view text);

/// An error that shows the formula with a mark under `offset`.
Error syntax_error(std::string_view text, size_t offset, const std::string& cause,
                   const std::string& remedy);

}  // namespace salvage
