#include "runner/suite/data.hpp"

#include "core/base/text.hpp"
#include "runner/table/table_reader.hpp"

namespace salvage {
namespace {

void gather_names(const Syntax& syntax, std::set<std::string>& names,
                  std::set<std::string>& variables) {
  if (syntax.kind == Syntax::Kind::name) names.insert(syntax.name);
  for (const Syntax& arg : syntax.args)
    gather_names(arg, arg.keyword == "variables" ? variables : names, variables);
}

}  // namespace

std::set<std::string> names_used(const std::vector<Formula>& formulas, const Scope& scope) {
  std::set<std::string> names;
  std::set<std::string> variables;
  for (const Formula& formula : formulas) gather_names(syntax_of(formula, scope), names, variables);
  for (const std::string& variable : variables) names.erase(variable);
  return names;
}

DataTable read_columns(const std::string& file, std::string bytes,
                       const std::set<std::string>& names, const std::vector<std::string>& params,
                       std::vector<std::string>& warnings) {
  const TableReader table(source_of(std::move(bytes)), file);
  Rows& row = table.rows();
  DataTable data;
  std::vector<std::pair<size_t, std::vector<double>*>> used;
  for (const std::string& name : names) {
    const bool is_taken = is_reserved(name) || std::count(params.begin(), params.end(), name) > 0;
    std::optional<size_t> column =
        constant_named(name) ? table.find_for_constant(name) : table.find(name);
    if (name == "y" && !table.has_header() && table.names().size() == 1) column = 0;
    if (column && (!is_taken || table.names()[*column] == name))
      used.emplace_back(*column, &data[name]);
  }
  if (used.empty()) {
    throw bad_input(fmt::format("no formula names a column of {}", file),
                    table.columns_text() + ": write one inside sum(...)");
  }
  for (size_t rows = 1; row.next(); ++rows) {
    if (rows > max_data_rows) {
      throw row.error(
          fmt::format("the limit for data is {} rows", with_commas(max_data_rows)),
          "group equal rows and weight them by their counts, or use sufficient statistics");
    }
    for (const auto& [column, values] : used) {
      if (std::isinf(values->emplace_back(row.number(column))))
        throw row.error(table.names()[column] + " is infinite", "data must be finite");
    }
  }
  warnings.insert(warnings.end(), row.warnings.begin(), row.warnings.end());
  return data;
}

DataTable pick_columns(const DataTable& all, const std::set<std::string>& names) {
  DataTable data;
  for (const auto& [name, values] : all) {
    if (!names.contains(name)) continue;
    if (values.empty() || values.size() > max_data_rows) {
      throw bad_input(fmt::format("{} has {}", name, counted(values.size(), "value")),
                      fmt::format("give from 1 to {}", with_commas(max_data_rows)));
    }
    const auto bad = std::find_if(values.begin(), values.end(),
                                  [](double value) { return !std::isfinite(value); });
    if (bad != values.end())
      throw bad_input(fmt::format("row {}: {} is {}", bad - values.begin() + 1, name, *bad),
                      "data must be finite");
    data[name] = values;
  }
  if (data.empty())
    throw bad_input("no formula names one of its vectors", "write one inside sum(...)");
  return data;
}

}  // namespace salvage
