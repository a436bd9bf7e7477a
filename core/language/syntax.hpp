#pragma once

#include "core/base/common.hpp"

namespace salvage {

inline constexpr size_t max_formula_length = 100'000;
inline constexpr size_t max_formula_depth = 500;

/// A parsed formula or distribution, before its names have a meaning. An operator is a call whose
/// name is its symbol.
struct Syntax {
  enum class Kind { number, name, call, list, unknown };
  Kind kind = Kind::number;
  double number = 0;
  std::string name{};
  std::string_view home{};  ///< as np. in np.sinc(x)
  std::string keyword{};    ///< as in `rate=2`, when it is an argument
  std::vector<Syntax> args{};
  std::string text{};  ///< as written, cut short, for messages
  size_t depth = 1, size = 1;
};

Syntax parse(std::string_view text);

bool mentions_name(const Syntax& syntax, std::string_view name);
/// Whether a ? stands in it.
bool has_unknown(const Syntax& syntax);

}  // namespace salvage
