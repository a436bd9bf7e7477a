// A suite is written as TOML, which its folder needs. toml++ would sort the keys, and their order
// is that of the results.
#include "core/base/text.hpp"
#include "runner/io/grid.hpp"
#include "runner/table/fields.hpp"
#include "salvage/interpreter.hpp"

namespace salvage::front_end {
namespace {

using Kind = Setting::Kind;

std::string quoted(std::string_view text) {
  std::string out = "\"";
  for (const char c : text) {
    if (static_cast<unsigned char>(c) < ' ' || c == '\x7f') {
      out += fmt::format("\\u{:04x}", static_cast<unsigned>(c));
      continue;
    }
    if (c == '"' || c == '\\') out += '\\';
    out += c;
  }
  return out + '"';
}

std::string value_text(const Setting& value);

std::string entry_text(const Setting& entry) {
  const bool is_bare =
      !entry.key.empty() && std::all_of(entry.key.begin(), entry.key.end(), [](unsigned char c) {
        return c < 0x80 && (std::isalnum(c) != 0 || c == '_');
      });
  return (is_bare ? entry.key : quoted(entry.key)) + " = " + value_text(entry);
}

std::string value_text(const Setting& value) {
  std::vector<std::string> parts;
  for (const Setting& item : value.items)
    parts.push_back(value.kind == Kind::table ? entry_text(item) : value_text(item));
  switch (value.kind) {
    case Kind::number: return fmt::format("{}", value.number);
    case Kind::text: return quoted(value.text);
    case Kind::boolean: return value.number != 0 ? "true" : "false";
    case Kind::list: return "[" + join(parts) + "]";
    case Kind::table:
    case Kind::code: break;
  }
  return "{ " + join(parts) + " }";
}

bool is_rectangular(const Setting& data) {
  const auto is_column = [&](const Setting& column) {
    return column.kind == Kind::list && column.items.size() == data.items[0].items.size() &&
           std::all_of(column.items.begin(), column.items.end(),
                       [](const Setting& item) { return item.kind == Kind::number; });
  };
  return data.kind == Kind::table && !data.items.empty() && !data.items[0].items.empty() &&
         std::all_of(data.items.begin(), data.items.end(), is_column);
}

// As a file, a table may be long, and its unused columns may have any name and any value.
std::string csv_of(const Setting& data) {
  std::string text;
  for (const Setting& column : data.items)
    text += csv_text((is_numeral(column.key) ? "X" : "") + column.key) +
            (&column == &data.items.back() ? '\n' : ',');
  for (size_t row = 0; row < data.items[0].items.size(); ++row) {
    for (const Setting& column : data.items)
      text += value_text(column.items[row]) + (&column == &data.items.back() ? '\n' : ',');
  }
  return text;
}

// Puts a name in place of each piece of code.
void name_code(Setting& value, SuiteSource& source) {
  for (Setting& item : value.items) name_code(item, source);
  if (value.kind != Kind::code) return;
  const auto add = [&](auto& named, const char* role, const auto& code) {
    value.text = fmt::format("<{} {}>", role, named.size() + 1);
    named.emplace(value.text, code);
  };
  if (const BatchFunction* function = std::get_if<BatchFunction>(&value.code)) {
    add(source.functions, "function", *function);
  } else if (value.key == "proposal") {
    add(source.proposals, "proposal", std::get<BatchProposal>(value.code));
  } else {
    add(source.targets, "target", std::get<BatchProposal>(value.code).density);
  }
  value.kind = Kind::text;
}

// As outside a suite: a lone number among the data is a constant, and a definition may be a list.
void settle_constants(Setting& experiment) {
  std::vector<Setting>& keys = experiment.items;
  const auto table = [&](std::string_view key) {
    return std::ranges::find_if(
        keys, [&](const Setting& entry) { return entry.key == key && entry.kind == Kind::table; });
  };
  std::vector<Setting> constants;
  if (const auto data = table("data"); data != keys.end()) {
    const auto is_lone = [](const Setting& entry) { return entry.kind == Kind::number; };
    std::ranges::copy_if(data->items, std::back_inserter(constants), is_lone);
    if (std::erase_if(data->items, is_lone) > 0 && data->items.empty()) keys.erase(data);
  }
  if (table("let") == keys.end() && !constants.empty()) keys.push_back({Kind::table, "let"});
  const auto let = table("let");
  if (let == keys.end()) return;
  let->items.insert(let->items.end(), constants.begin(), constants.end());
  for (Setting& entry : let->items) {
    if (entry.kind == Kind::list) entry = {Kind::text, entry.key, value_text(entry)};
  }
}

bool is_of_the_suite(const Setting& entry) {
  return entry.key == "title" || entry.key == "note" || entry.key == "seed" ||
         entry.key == "replications";
}

// Takes them out of the table.
std::vector<Setting> experiments_of(Setting& table) {
  std::vector<Setting>& entries = table.items;
  const auto given = std::find_if(entries.begin(), entries.end(), [](const Setting& entry) {
    return entry.key == "experiment" || entry.key == "experiments";
  });
  if (given == entries.end()) {
    const auto own = std::stable_partition(entries.begin(), entries.end(), is_of_the_suite);
    Setting one{.kind = Kind::table,
                .items = {std::make_move_iterator(own), std::make_move_iterator(entries.end())}};
    entries.erase(own, entries.end());
    return {std::move(one)};
  }
  Setting listed = std::move(*given);
  entries.erase(given);
  return listed.kind == Kind::list ? std::move(listed.items) : std::vector{std::move(listed)};
}

}  // namespace

SuiteSource suite_of(Setting table) {
  SuiteSource source{.toml = "", .is_generated = true};
  name_code(table, source);
  std::vector<Setting> experiments = experiments_of(table);
  for (const Setting& entry : table.items) *source.toml += entry_text(entry) + "\n";
  for (Setting& experiment : experiments) {
    if (experiment.kind != Kind::table)
      throw bad_input("an experiment is " + excerpt(value_text(experiment)),
                      "give each as a table of its keys");
    settle_constants(experiment);
    *source.toml += "\n[[experiment]]\n";
    for (Setting& entry : experiment.items) {
      if (entry.key == "data" && is_rectangular(entry)) {
        const std::string name = fmt::format("data-{}.csv", source.files.size() + 1);
        source.files[name] = csv_of(entry);
        entry = {Kind::text, "data", name};
      }
      *source.toml += entry_text(entry) + "\n";
    }
  }
  return source;
}

}  // namespace salvage::front_end
