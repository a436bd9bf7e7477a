#pragma once

#include "core/language/scope.hpp"

namespace salvage {

/// The error for a name in `formula` that the scope lacks, with what the writer may have meant.
Error unknown_name(const std::string& name, const Syntax& formula, const Scope& scope);

}  // namespace salvage
