#pragma once

#include "core/family/catalogue.hpp"

namespace salvage {

class Arguments;

struct Family {
  std::string_view name;
  /// In order, separated by spaces. One that ends in = must be given by name; "..." takes any
  /// number.
  std::string_view parameters;
  Distribution (*make)(Arguments&);
};

/// The arguments of one call to a family, matched to its parameters. Reading one checks it, and
/// adds it to the distribution's text and identity.
class Arguments {
 public:
  /// `parameters` is written as for a Family.
  Arguments(std::string_view name, std::string_view parameters, const Syntax& call,
            const Scope& scope, Planner& planner);

  [[nodiscard]] bool has(const std::string& name) const { return given_.contains(name); }
  /// The argument as written; the caller records it.
  [[nodiscard]] const Syntax& syntax(const std::string& name) const;
  /// The parameter that an argument of the call was matched to.
  [[nodiscard]] std::string name_of(const Syntax& argument) const;

  double number(const std::string& name, std::optional<double> fallback = {});
  double positive(const std::string& name, std::optional<double> fallback = {});
  double whole(const std::string& name, std::optional<double> fallback = {});
  double probability(const std::string& name);
  /// From `rate=` or `scale=`, and 1 with neither.
  double rate();
  /// One number counts as a list of one, and infinities are allowed.
  std::vector<double> list(const std::string& name, const std::vector<double>& fallback = {});
  /// A list that may be long: the text has it as it was written.
  std::vector<double> column(const std::string& name);
  /// What messages call that column.
  [[nodiscard]] std::string_view label(const std::string& name) const;
  std::vector<std::vector<double>> matrix(const std::string& name);
  Distribution distribution(const Syntax& syntax);

  void record(const std::string& text) { record(text, Digest().add(text)); }
  void record(const std::string& text, const Digest& identity);
  /// Adds to the text alone, or to the identity alone.
  void describe(const std::string& text) { recorded_.push_back(text); }
  void identify(const Digest& content) { identity_.add(content); }
  void require(bool holds, const std::string& name, double value,
               const std::string& requirement) const;
  [[nodiscard]] Error error(const std::string& cause, const std::string& remedy) const;

  /// The call with every argument that has been read, and its identity.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] Digest identity() const { return Digest(identity_).add(name_); }

  const Syntax& call;
  const Scope& scope;
  Planner& planner;
  MassWanted mass = MassWanted::needed;

 private:
  [[nodiscard]] std::string usage() const;

  std::string_view name_, parameters_;
  std::map<std::string, const Syntax*> given_;
  std::vector<std::string> recorded_;
  Digest identity_;
};

/// The family that a call names.
const Family& family_of(const Syntax& syntax);

}  // namespace salvage
