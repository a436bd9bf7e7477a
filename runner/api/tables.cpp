// Takes from an interpreter's table what a request uses.
#include <set>

#include "runner/suite/data.hpp"
#include "runner/table/table_reader.hpp"
#include "salvage/interpreter.hpp"

namespace salvage::front_end {
namespace {

// By the name that the formulas write, the index of each column.
std::map<std::string, size_t> columns_used(const Table& table, const std::vector<Formula>& formulas,
                                           const Let& let) {
  std::map<std::string, size_t> used;
  for (const std::string& name :
       names_used(formulas, {.definitions = definitions_of(let, "let=")})) {
    if (const std::optional<size_t> column = column_written(name, table.names))
      used[name] = *column;
  }
  return used;
}

std::vector<Formula> formulas_in(const std::vector<Function>& functions) {
  std::vector<Formula> formulas;
  for (const Function& h : functions) {
    if (const Formula* formula = std::get_if<Formula>(&h.definition)) formulas.push_back(*formula);
  }
  return formulas;
}

}  // namespace

void use_data(Problem& problem, const std::vector<Function>& h, const Table& data) {
  std::vector<Formula> formulas = formulas_in(h);
  if (const Formula* target = std::get_if<Formula>(&problem.target)) formulas.push_back(*target);
  for (const auto* given : {&problem.proposal, &problem.bound, &problem.log_bound}) {
    if (*given) formulas.push_back(**given);
  }
  DataTable columns;
  const std::map<std::string, size_t> used = columns_used(data, formulas, problem.let);
  for (const auto& [name, index] : used) {
    const Numbers numbers = data.column(index);
    if (index >= data.is_lone_number.size() || !data.is_lone_number[index]) {
      columns[name].resize(numbers.size());
      numbers.copy(0, numbers.size(), columns[name].data());
    } else if (std::isnan(numbers[0])) {
      throw bad_input(fmt::format("data=: row 1: {} is nan", name), "give it a value");
    } else {
      problem.let[name] = {Formula(numbers[0]).text, "data="};
    }
  }
  if (used.empty() || !columns.empty()) problem.data = std::move(columns);
}

void use_log(RecycleRequest& request, const Table& log) {
  std::set<std::string> named;
  for (const std::string& role : {request.w.value_or("w"), request.log_w.value_or("log_w"),
                                  request.accepted.value_or("accepted"), request.u.value_or("u")}) {
    if (const std::optional<size_t> column = column_written(role, log.names))
      named.insert(log.names[*column]);
  }
  std::vector<Formula> formulas = formulas_in(request.h);
  std::erase_if(formulas, [&](const Formula& h) {
    named.insert(h.text);
    return std::count(log.names.begin(), log.names.end(), h.text) > 0;
  });
  for (const auto& entry : columns_used(log, formulas, request.let))
    named.insert(log.names[entry.second]);
  for (size_t k = 0; k < log.names.size(); ++k) {
    if (request.h.empty() || named.contains(log.names[k]))
      request.columns.push_back({log.names[k], log.column(k)});
  }
  if (request.h.empty()) return;
  // The others still lend their names to a message about a slip.
  const std::vector<LogColumn>& known = request.columns.empty() ? request.roles : request.columns;
  const Numbers filler(&unknown, known.empty() ? 0 : known[0].values.size(), 0);
  for (const std::string& name : log.names) {
    if (named.insert(name).second) request.columns.push_back({name, filler});
  }
}

}  // namespace salvage::front_end
