#pragma once

#include <concepts>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "salvage/batch.hpp"

namespace salvage {

/// A formula, a distribution or a number, as docs/formulas.md writes them.
struct Formula {
  Formula() = default;
  Formula(std::string formula, std::string where = "")
      : text(std::move(formula)), place(std::move(where)) {}
  Formula(const char* formula) : text(formula) {}
  template <class Number>
  requires std::is_arithmetic_v<Number> Formula(Number number)
      : text(text_of(static_cast<double>(number))) {}

  std::string text;
  std::string place;  ///< for messages, such as study.toml:7:10; by default the field that holds it

 private:
  static std::string text_of(double number);
};

/// A target that is your own code. Whichever of a proposal and a bound is not given is searched
/// for. The bound is checked on every draw.
struct BatchTarget {
  BatchFunction log_density;  ///< normalised or not; -infinity outside its support
  /// Of the density's integral, which "iar", "iar_rescaled" and "mis" need: 0 if it is normalised.
  std::optional<double> log_integral{};
  /// By default that of the proposal, the limits or the starts; or else 1.
  std::optional<std::size_t> dimension{};
  /// The code is never called outside them. Each is empty, one number for all axes, or one for
  /// each.
  std::vector<double> lower{}, upper{};
};

/// A proposal that is your own code.
struct BatchProposal {
  /// Without its log_integral, the target's evidence and exact acceptance rate are unknown.
  BatchTarget density;
  /// In one dimension, the inverse of its distribution function. With none, the proposal is itself
  /// drawn by rejection, under an envelope that is searched for.
  std::optional<BatchFunction> quantile{};

  [[nodiscard]] bool needs_caller() const {
    return density.log_density.calling_thread_only || (quantile && quantile->calling_thread_only);
  }
};

/// A function h whose mean is wanted.
struct Function {
  Function(const char* formula) : name(formula), definition(Formula(formula)) {}
  Function(const std::string& formula) : name(formula), definition(Formula(formula)) {}
  Function(std::string its_name, std::variant<Formula, BatchFunction> its_definition)
      : name(std::move(its_name)), definition(std::move(its_definition)) {}

  std::string name;
  std::variant<Formula, BatchFunction> definition;
};

/// The vectors that sum(...) runs over, by name.
using DataTable = std::map<std::string, std::vector<double>>;

/// Names for formulas, which the others may use, and each other.
using Let = std::map<std::string, Formula>;

/// A target, and what to draw it from.
struct Problem {
  std::variant<Formula, BatchTarget> target{};
  /// A ? in it is tuned. With none, an envelope is built.
  std::optional<Formula> proposal{};
  /// M with f <= M g, or its logarithm. One that is given is checked; by default the least is
  /// found.
  std::optional<Formula> bound{}, log_bound{};
  std::optional<DataTable> data{};
  std::optional<std::string> data_file{};  ///< a table to read instead
  Let let{};
  /// Points near modes that the search for an envelope might miss.
  std::vector<std::vector<double>> starts{};
  std::optional<BatchProposal> code_proposal{};  ///< in place of `proposal`
};

/// The most acceptances that one run can be asked for, and the most proposals that it can make.
inline constexpr std::uint64_t max_n = 100'000'000'000;
inline constexpr std::uint64_t max_proposal_count = (std::uint64_t{1} << 40U) - 4096;

}  // namespace salvage
