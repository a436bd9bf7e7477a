#include "runner/suite/suite.hpp"

#include <set>

#include "core/base/text.hpp"
#include "core/estimator/estimation.hpp"
#include "runner/suite/result_columns.hpp"
#include "runner/suite/scheme_reader.hpp"

namespace salvage {
namespace {

std::string optional_text(const Value& table, std::string_view key) {
  const Value* value = table.find(key);
  return value != nullptr ? std::string(trim(value->as_text())) : "";
}

template <class Item>
void add_once(std::set<Item>& seen, const Item& item, const Value& where) {
  if (seen.insert(item).second) return;
  throw where.error(
      fmt::format("{} has {} twice", excerpt(where.key), excerpt(fmt::format("{}", item))),
      "remove or rename one of them");
}

Experiment::Param read_param(const Value& entry) {
  within(entry.place, [&] { check_name(entry.key, "param"); });
  if (is_result_column(entry.key)) {
    throw entry.error(
        fmt::format("the param \"{}\" has the name of a column of the results", entry.key),
        fmt::format("rename it, to {}_ for one", entry.key));
  }
  Experiment::Param param{entry.key, {}};
  std::set<double> seen;
  for (const Value& item : entry.one_or_more()) {
    param.values.push_back(number_of(item.as_formula(), {}));
    add_once(seen, param.values.back(), item);
  }
  return param;
}

std::vector<Function> read_functions(const Value& h) {
  const bool named = h.kind == Value::Kind::table;
  std::vector<Function> functions;
  std::set<std::string> seen;
  for (const Value& item : named ? std::span(h.as_table()) : h.one_or_more()) {
    functions.push_back({named ? item.key : item.as_formula().text, item.as_formula()});
    add_once(seen, functions.back().name, item);
  }
  if (functions.empty() || functions.size() > max_functions) {
    throw h.error(fmt::format("h has {}", counted(functions.size(), "function")),
                  fmt::format("give from 1 to {}, as in h = [\"x\"]", max_functions));
  }
  return functions;
}

Published read_published(const Value& table, const Experiment& experiment) {
  table.allow_only({"source", "note", "figures"});
  Published published{table.at("source", "\"Author (year)\"").as_text(),
                      optional_text(table, "note")};
  for (const Value& row :
       table.at("figures", "[{ h = \"x\", estimator = \"ar\", n = [10], mse = [0.3] }]")
           .one_or_more()) {
    row.allow_only({"h", "estimator", "n", "mse"});
    const std::span<const Value> sizes = row.at("n", "[10, 25]").one_or_more();
    const std::span<const Value> errors = row.at("mse", "[0.3, 0.12]").one_or_more();
    if (sizes.size() != errors.size())
      throw row.error("n and mse differ in length", "give one mse for each n");
    std::vector<std::string> estimators;
    for (const Estimator* estimator : all_estimators()) estimators.emplace_back(estimator->name);
    for (size_t k = 0; k < sizes.size(); ++k) {
      published.figures.push_back({sizes[k].as_count(1, max_n),
                                   row.at("h", "\"x\"").as_choice(names_of(experiment.functions)),
                                   row.at("estimator", "\"ar\"").as_choice(estimators),
                                   errors[k].as_number()});
    }
  }
  return published;
}

void gather_formulas(const Value& value, std::vector<Formula>& formulas) {
  for (const Value& item : value.items) gather_formulas(item, formulas);
  if (value.kind == Value::Kind::text) formulas.push_back(value.as_formula());
}

// A table of lists, or the name of a file.
DataTable read_data(const Value& given, const Value& keys, Experiment& experiment,
                    const DataSource& source) {
  if (given.kind == Value::Kind::text) {
    std::string bytes = within(given.place, [&] { return source(given.text); });
    std::vector<Formula> formulas;
    for (const char* const key :
         {"target", "proposal", "schedule", "intensity", "h", "truth", "bound", "log_bound"}) {
      if (const Value* value = keys.find(key)) gather_formulas(*value, formulas);
    }
    return read_columns(given.text, std::move(bytes),
                        names_used(formulas, {.definitions = experiment.definitions}),
                        names_of(experiment.params), experiment.warnings);
  }
  DataTable data;
  for (const Value& entry : given.as_table()) {
    if (experiment.let.contains(entry.key))
      throw entry.error(fmt::format("\"{}\" is both defined and data", entry.key),
                        "rename one of them");
    // x and its like are free where the variables have other names.
    if (!is_coordinate(entry.key))
      within(entry.place, [&] { check_name(entry.key, "data vector"); });
    for (const Value& item : entry.one_or_more())
      data[entry.key].push_back(number_of(item.as_formula(), {}));
  }
  return data;
}

void read_definitions(const Value& let, Experiment& experiment) {
  for (const Value& entry : let.as_table()) {
    if (find_named(experiment.params, entry.key) != nullptr)
      throw entry.error(fmt::format("\"{}\" is both defined and a param", entry.key),
                        "rename one of them");
    experiment.let[entry.key] = entry.as_formula();
  }
  experiment.definitions = definitions_of(experiment.let);
}

void read_scoring(const Value& table, Experiment& experiment) {
  if (const Value* truths = table.find("truth")) {
    truths->allow_only(names_of(experiment.functions));
    for (const Value& truth : truths->items) experiment.truths[truth.key] = truth.as_formula();
  }
  if (const Value* listed = table.find("estimators")) {
    experiment.estimators.place = listed->place;
    for (const Value& name : listed->one_or_more())
      experiment.estimators.value.push_back(name.as_text());
  }
  if (const Value* coverage = table.find("coverage")) experiment.coverage = coverage->as_boolean();
  if (const Value* action = table.find("on_limit"))
    experiment.count_limits = action->as_choice({"error", "count"}) == "count";
  experiment.max_proposals.place = table.place;
  if (const Value* limit = table.find("max_proposals"))
    experiment.max_proposals = {limit->as_count(1, max_proposal_count), limit->place};
}

Experiment read_experiment(const Value& table, size_t number, const DataSource& source) {
  const SchemeKind& scheme = scheme_kind(table);
  std::vector<std::string> keys{"name",       "note", "scheme", "params",        "n",
                                "estimators", "h",    "truth",  "max_proposals", "on_limit",
                                "published",  "data", "let"};
  keys.insert(keys.end(), scheme.keys.begin(), scheme.keys.end());
  for (const char* const misplaced : {"seed", "replications", "title"}) {
    if (const Value* value = table.find(misplaced)) {
      throw value->error(value->key + " belongs to the whole suite",
                         "move it above the first [[experiment]]");
    }
  }
  table.allow_only(keys);

  Experiment experiment{.name = optional_text(table, "name"),
                        .note = optional_text(table, "note"),
                        .place = table.place};
  if (experiment.name.empty()) experiment.name = fmt::format("experiment-{}", number);
  if (const Value* params = table.find("params")) {
    for (const Value& entry : params->as_table()) experiment.params.push_back(read_param(entry));
  }
  if (table.find("n") == nullptr && !scheme.needs_n) {
    experiment.sizes = {1};
  } else {
    std::set<uint64_t> seen;
    for (const Value& size : table.at("n", "[10, 50]").one_or_more()) {
      add_once(seen, experiment.sizes.emplace_back(size.as_count(1, scheme.largest_n)), size);
    }
  }
  experiment.functions = read_functions(table.at("h", R"(["x", "x > 1"])"));
  if (const Value* let = table.find("let")) read_definitions(*let, experiment);
  if (const Value* data = table.find("data"))
    experiment.data = std::make_shared<DataTable>(read_data(*data, table, experiment, source));
  experiment.scheme = scheme.read(table);
  read_scoring(table, experiment);
  if (const Value* published = table.find("published"))
    experiment.published = read_published(*published, experiment);
  return experiment;
}

void place_by_keys(Value& value, const std::string& place) {
  value.place = place;
  for (size_t k = 0; k < value.items.size(); ++k) {
    Value& item = value.items[k];
    place_by_keys(item, value.kind == Value::Kind::table
                            ? place + (place.empty() ? "" : ", ") + excerpt(item.key)
                        : item.kind == Value::Kind::table ? fmt::format("{} {}", place, k + 1)
                                                          : place);
  }
}

// A function or a param may be called note too.
Value without_notes(Value experiment) {
  const auto is_note = [](const Value& item) { return item.key == "note"; };
  std::erase_if(experiment.items, is_note);
  for (Value& item : experiment.items) {
    if (item.key == "published") std::erase_if(item.items, is_note);
  }
  return experiment;
}

void add_content(Digest& digest, const Value& value) {
  digest.add(value.key).add(value.text).add(uint64_t{value.items.size()});
  for (const Value& item : value.items) add_content(digest, item);
}

std::string digest_of(std::span<const Value> experiments, const Suite& suite) {
  Digest digest;
  for (const Value& experiment : experiments) {
    std::map<std::string, const Value*> sorted;
    for (const Value& item : experiment.items) sorted[item.key] = &item;
    digest.add(uint64_t{sorted.size()});
    for (const auto& entry : sorted) add_content(digest, *entry.second);
  }
  for (const auto& file : suite.files) digest.add(file.second);
  return digest.hex();
}

}  // namespace

size_t Experiment::settings() const {
  size_t count = 1;
  for (const Param& param : params) count = std::min(count * param.values.size(), max_cells + 1);
  return count;
}

Suite parse_suite(const std::string& text, const std::string& name, const DataSource& source,
                  Places places) {
  Value top = parse_toml(text, name);
  if (places == Places::keys) place_by_keys(top, "");
  const Value* const experiments = top.find("experiment");
  if (experiments == nullptr && top.find("experiments") == nullptr) {
    throw bad_input(
        name + ": the suite has no [[experiment]]",
        "put that line above each experiment's keys; salvage show gamma prints an example");
  }
  top.allow_only({"title", "note", "seed", "replications", "experiment"});
  Suite suite{.name = name,
              .text = text,
              .title = optional_text(top, "title"),
              .note = optional_text(top, "note")};
  if (const Value* seed = top.find("seed")) suite.seed = seed->as_count(0, ~uint64_t{0});
  if (const Value* count = top.find("replications"))
    suite.replications = count->as_count(1, max_replications);
  const DataSource remembering = [&](const std::string& file) {
    for (const auto& [known, bytes] : suite.files) {
      if (known == file) return bytes;
    }
    if (!source)
      throw bad_input("this suite has no folder to read data from",
                      "write the data into the suite");
    return suite.files.emplace_back(file, source(file)).second;
  };
  size_t cells = 0;
  std::set<std::string> names;
  for (const Value& table : top.at("experiment", "").one_or_more()) {
    const Experiment& experiment =
        suite.experiments.emplace_back(read_experiment(table, names.size() + 1, remembering));
    add_once(names, experiment.name, table);
    cells += experiment.settings() * experiment.sizes.size();
    if (cells > max_cells) {
      throw table.error(fmt::format("the suite has more than {} cells", with_commas(max_cells)),
                        "use fewer values of params and n, or split the suite");
    }
  }
  suite.digest = digest_of(experiments->one_or_more(), suite);
  std::vector<Value> work;
  for (const Value& experiment : experiments->one_or_more())
    work.push_back(without_notes(experiment));
  suite.work_digest = digest_of(work, suite);
  return suite;
}

}  // namespace salvage
