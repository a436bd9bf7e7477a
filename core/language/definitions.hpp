#pragma once

#include "core/language/syntax.hpp"

namespace salvage {

/// Names for formulas, as `let` gives them.
using Definitions = std::map<std::string, Syntax>;

/// The syntax with each defined name replaced by its formula.
Syntax with_definitions(const Syntax& syntax, const Definitions& definitions);

}  // namespace salvage
