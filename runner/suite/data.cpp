#include "runner/suite/data.hpp"

#include <set>

#include "core/base/text.hpp"
#include "runner/io/table_reader.hpp"
#include "runner/study/reading.hpp"

namespace salvage {
namespace {

void gather_names(const Syntax& syntax, std::set<std::string>& names) {
  if (syntax.kind == Syntax::Kind::name) names.insert(syntax.name);
  for (const Syntax& arg : syntax.args) gather_names(arg, names);
}

void gather_names(const Value& value, std::set<std::string>& names) {
  for (const Value& item : value.items) gather_names(item, names);
  if (value.kind == Value::Kind::text) gather_names(syntax_of(value), names);
}

DataTable from_file(const Value& keys, const std::string& file, std::string bytes) {
  std::set<std::string> names;
  for (const char* const key :
       {"target", "proposal", "schedule", "intensity", "h", "truth", "bound", "log_bound"}) {
    if (const Value* value = keys.find(key)) gather_names(*value, names);
  }
  TableReader table(source_of(std::move(bytes)), file);
  const Value* const params = keys.find("params");
  DataTable data;
  std::vector<std::pair<size_t, std::vector<double>*>> used;
  for (const std::string& name : names) {
    const bool is_taken = is_reserved(name) || (params != nullptr && params->find(name) != nullptr);
    std::optional<size_t> column =
        is_constant_name(name) ? table.find_for_constant(name) : table.find(name);
    if (name == "y" && !table.has_header() && table.names().size() == 1) column = 0;
    if (column && (!is_taken || table.names()[*column] == name))
      used.emplace_back(*column, &data[name]);
  }
  if (used.empty()) {
    throw bad_input(fmt::format("no formula names a column of {}", file),
                    table.columns_text() + ": write one inside sum(...)");
  }
  for (size_t rows = 1; table.next(); ++rows) {
    if (rows > max_data_rows) {
      throw table.error(
          fmt::format("the limit for data is {} rows", with_commas(max_data_rows)),
          "group equal rows and weight them by their counts, or use sufficient statistics");
    }
    for (const auto& [column, values] : used) {
      if (std::isinf(values->emplace_back(table.number(column))))
        throw table.error(table.names()[column] + " is infinite", "data must be finite");
    }
  }
  return data;
}

}  // namespace

std::shared_ptr<const DataTable> read_data(const Value& keys, const DataSource& source) {
  const Value* const given = keys.find("data");
  if (given == nullptr) return nullptr;
  if (given->kind == Value::Kind::text) {
    std::string bytes = within(given->place, [&] { return source(given->text); });
    return std::make_shared<DataTable>(from_file(keys, given->text, std::move(bytes)));
  }
  DataTable data;
  for (const Value& entry : given->as_table()) {
    if (entry.key != "x") check_name(entry, "data vector");  // x is free in several dimensions
    for (const Value& item : entry.one_or_more()) data[entry.key].push_back(number_of(item, {}));
  }
  return std::make_shared<DataTable>(std::move(data));
}

}  // namespace salvage
