#pragma once

#include "core/functions/builtin.hpp"
#include "core/language/syntax.hpp"

namespace salvage {

/// Whether this is the name of a function or the symbol of an operator.
bool is_function(std::string_view name);

/// Whether a call runs over the rows of data, as sum(y) and max(y) do.
bool is_reduction(const Syntax& syntax);

/// A call, with its arguments matched to the parameters of the function that it names.
struct MatchedCall {
  struct Argument {
    std::string_view name;
    const Syntax* given = nullptr;
    std::optional<double> constant{};  ///< a default, or the value of TRUE or FALSE
    bool is_list = false;
  };

  /// It is an error if there is no such function, or if the arguments do not fit it.
  explicit MatchedCall(const Syntax& call);

  const Builtin* function;
  bool is_basic;  ///< from basic_functions()
  std::vector<Argument> arguments;
};

/// The arguments of any syntax, without the TRUE and FALSE that a function takes.
std::vector<const Syntax*> operands_of(const Syntax& syntax);

}  // namespace salvage
