#include "runner/log/read_log.hpp"

#include "core/base/text.hpp"
#include "core/estimator/estimation.hpp"
#include "core/language/vocabulary.hpp"
#include "runner/suite/formulas.hpp"

namespace salvage {
namespace {

constexpr size_t rows_between_checks = 16'384;

// The column of a pair of which at most one may be given, such as w and log_w. With neither given,
// it is the first of the two that the table has.
struct EitherColumn {
  struct Choice {
    std::string field;
    std::optional<std::string> given;
  };

  EitherColumn(const LogTable& table, const Choice& first, const Choice& second,
               const Spelling& spell) {
    const auto is_given = [&](const Choice& choice) {
      return choice.given || table.given_as(choice.field);
    };
    if (is_given(first) && is_given(second))
      throw bad_input("it cannot go with " + spell(first.field), "give one of the two")
          .at(spell(second.field));
    if (is_given(first) || is_given(second)) {
      is_second = is_given(second);
      const Choice& chosen = is_second ? second : first;
      column = chosen.given
                   ? within(spell(chosen.field), [&] { return table.column(*chosen.given); })
                   : table.given_as(chosen.field);
    } else if (!(column = table.find(first.field, false))) {
      column = table.find(second.field, false);
      is_second = true;
    }
  }

  std::optional<size_t> column;
  bool is_second = false;
};

Expr variable_for(size_t column, std::vector<size_t>& used) {
  if (std::find(used.begin(), used.end(), column) == used.end()) used.push_back(column);
  return Expr::variable(
      static_cast<size_t>(std::find(used.begin(), used.end(), column) - used.begin()));
}

// Gives each column that a formula names a variable.
void bind_columns(const Syntax& syntax, const LogTable& table, Scope& scope,
                  std::vector<size_t>& used) {
  for (const Syntax* arg : operands_of(syntax)) bind_columns(*arg, table, scope, used);
  if (syntax.kind != Syntax::Kind::name || scope.names.contains(syntax.name)) return;
  const bool is_constant = constant_named(syntax.name).has_value();
  const std::optional<size_t> found = table.find(syntax.name, is_constant);
  if (is_constant && !found) return;
  scope.names[syntax.name] = variable_for(found ? *found : table.column(syntax.name), used);
}

std::vector<Integrand> integrands_of(const RecycleRequest& request, const LogTable& table,
                                     std::vector<size_t>& used, const Spelling& spell) {
  Scope scope{.definitions = definitions_of(request.let, spell("let"))};
  std::vector<Integrand> integrands;
  for (const Function& h : request.h) {
    const Formula* const given = std::get_if<Formula>(&h.definition);
    if (given == nullptr)
      throw bad_input(excerpt(h.name) + " is code, and a log has no points to call it on",
                      "give its values as a column");
    if (const LogColumn* const named = find_named(table.in_memory(), given->text)) {
      const auto column = static_cast<size_t>(named - table.in_memory().data());
      integrands.push_back({h.name, variable_for(column, used)});
      continue;
    }
    const Formula formula = placed(*given, spell("h"));
    const Syntax syntax = syntax_of(formula, scope);
    within(formula.place, [&] { bind_columns(syntax, table, scope, used); });
    integrands.push_back({h.name, expression_of(formula, scope)});
  }
  return integrands;
}

bool are_equal(const Numbers& a, const Numbers& b) {
  for (size_t j = 0; j < a.size(); ++j) {
    if (a[j] != b[j]) return false;
  }
  return true;
}

// Every column but those in a role, and their like-named twins in a table that was given whole.
std::vector<Integrand> all_integrands(std::span<const LogColumn> columns,
                                      std::initializer_list<std::optional<size_t>> roles,
                                      std::vector<size_t>& used) {
  std::vector<Integrand> integrands;
  for (size_t k = 0; k < columns.size(); ++k) {
    const auto is_this = [&](std::optional<size_t> role) {
      return role && columns[*role].name == columns[k].name &&
             (*role == k || are_equal(columns[*role].values, columns[k].values));
    };
    if (std::none_of(roles.begin(), roles.end(), is_this))
      integrands.push_back({columns[k].name, variable_for(k, used)});
  }
  if (!integrands.empty() && integrands.size() <= max_functions) return integrands;
  throw bad_input(
      fmt::format("the log has {} of values to average", counted(integrands.size(), "column")),
      fmt::format("give from 1 to {}, each with the value of an h at every proposal",
                  max_functions));
}

void check_importance(const RecycleRequest& request, const LogTable& table, const Spelling& spell) {
  const char* const other = request.accepted || table.given_as("accepted") ? "accepted"
                            : request.u || table.given_as("u")             ? "u"
                            : request.acceptance_rate                      ? "acceptance_rate"
                                                                           : nullptr;
  if (other == nullptr) return;
  throw bad_input(
      fmt::format("it cannot go with {}, as weights with no bound are no chances of acceptance",
                  spell("importance")),
      "give one of the two")
      .at(spell(other));
}

// The first row in which a coordinate is NaN, and which one; or else the count. A comparison would
// take NaN for false. Where w is 0 the value has no weight.
std::pair<size_t, size_t> first_missing(const SamplerLog::Rows& rows,
                                        const SamplerLog::Form& form) {
  std::pair<size_t, size_t> first{rows.count, 0};
  for (size_t k = 0; k < form.point_names.size(); ++k) {
    for (size_t j = 0; j < first.first; ++j) {
      if (std::isnan(rows.point[k][j]) && rows.w_or_log[j] != (form.has_log_w ? -infinity : 0))
        first = {j, k};
    }
  }
  return first;
}

// The columns are those of the point, that of w, and any of the outcome.
void read_rows(LogTable& table, std::span<const size_t> columns, const SamplerLog::Form& form,
               SamplerLog& log, Call& call) {
  const size_t dimension = form.point_names.size();
  const Columns batch(dimension + 2, batch_size);
  const size_t most_rows = max_log_values / (dimension + 2);
  SamplerLog::Rows rows{0, batch.data(), batch[dimension], batch[dimension + 1]};
  for (size_t count = 0, total = 0; (rows.count = count = table.read(columns, batch.data())) > 0;) {
    total += count;
    if (total % rows_between_checks < count) call.engine.check_stop();
    if (form.in_memory.empty() && (total > most_rows || (total == rows_between_checks &&
                                                         table.has_more_rows_than(most_rows)))) {
      throw bad_input(
          fmt::format("{} has more than {} values in use", table.name, with_commas(max_log_values)),
          "recycle it in parts and average their estimates, or use fewer columns at a time");
    }
    const auto [whole_rows, missing] = first_missing(rows, form);
    rows.count = whole_rows;
    try {
      log.add(rows);
    } catch (const SamplerLog::BadRow& bad) {
      throw table.in_row(bad, bad.index);
    }
    if (whole_rows == count) continue;
    throw table.in_row(bad_input(excerpt(form.point_names[missing]) + " is missing (NaN)",
                                 "every row needs a value in each column that is used"),
                       whole_rows);
  }
}

}  // namespace

ReadLog read_log(LogTable& table, const RecycleRequest& request, Call& call) {
  using Outcome = SamplerLog::Outcome;
  const Spelling& spell = call.spell;
  const EitherColumn w(table, {"w", request.w}, {"log_w", request.log_w}, spell);
  EitherColumn flag(table, {"accepted", request.accepted}, {"u", request.u}, spell);
  if (!w.column) {
    throw table.missing_w(request.importance
                              ? spelled(spell, "w", 2) + " or " + spelled(spell, "log_w", 2)
                              : spelled(spell, "w", 2) + " " + spelled(spell, "accepted", 3),
                          spell("all"));
  }
  const std::span<const LogColumn> in_memory = table.in_memory();
  std::vector<size_t> used;
  std::vector<Integrand> integrands = request.h.empty()
                                          ? all_integrands(in_memory, {w.column, flag.column}, used)
                                          : integrands_of(request, table, used, spell);
  if (request.importance) {
    check_importance(request, table, spell);
    flag.column.reset();
  }
  SamplerLog::Form form{.w_name = table.name_of(*w.column),
                        .has_log_w = w.is_second,
                        .outcome = !flag.column     ? Outcome::nothing
                                   : flag.is_second ? Outcome::uniform
                                                    : Outcome::flag,
                        .is_importance = request.importance};
  for (const size_t column : used) form.point_names.push_back(table.name_of(column));
  if (!in_memory.empty()) {
    for (const size_t column : used) form.in_memory.push_back(in_memory[column].values);
    form.in_memory.push_back(in_memory[*w.column].values);
  }
  if (request.acceptance_rate)
    form.acceptance_rate =
        number_of(placed(*request.acceptance_rate, spell("acceptance_rate")), {});
  SamplerLog log(form, spell);

  used.push_back(*w.column);
  if (flag.column) used.push_back(*flag.column);
  read_rows(table, used, form, log, call);
  for (const std::string& warning : table.warnings()) call.warn(warning);
  within(table.name, [&] { log.finish(); });
  return {std::move(log), std::move(integrands), form.point_names};
}

}  // namespace salvage
