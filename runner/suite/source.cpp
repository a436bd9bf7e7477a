// Where a suite's text, data and functions come from.
#include "core/base/text.hpp"
#include "runner/io/encoding.hpp"
#include "runner/io/files.hpp"
#include "runner/io/grid.hpp"
#include "runner/suite/suite.hpp"

namespace salvage {
namespace {

Suite parsed(const SuiteSource& source) {
  const std::string& name = source.name;
  const PredefinedSuite* const predefined = find_named(predefined_suites(), name);
  const DataSource data = [&](const std::string& file) {
    if (source.files.contains(file)) return source.files.at(file);
    return read_file(source.toml ? file : beside(name, file), max_data_bytes);
  };
  if (source.toml) {
    if (source.toml->size() > max_suite_bytes)
      throw bad_input(
          fmt::format("{} is larger than the limit of {} MB", name, max_suite_bytes >> 20U),
          "give long data as a file");
    return parse_suite(decode_text(*source.toml, name), name, data,
                       source.is_generated ? Places::keys : Places::lines);
  }
  if (predefined != nullptr) return parse_suite(std::string(predefined->text), name);
  if (name != "-" && !exists(name)) {
    throw bad_input(
        fmt::format("\"{}\" is neither a file nor a predefined suite", excerpt(name, 200)),
        did_you_mean(name, names_of(predefined_suites())));
  }
  if (is_folder(name)) {
    const bool is_a_run = exists(name + "/run.json");
    throw bad_input(fmt::format("{} is a {}, not a suite", excerpt(name, 200),
                                is_a_run ? "run folder" : "folder"),
                    is_a_run ? fmt::format("to go on with it, run {0}/suite.toml with {0} as its "
                                           "folder and any seed that it was given; rerun checks "
                                           "it, and report writes its report again",
                                           excerpt(name, 200))
                             : "name a TOML file, or a predefined suite");
  }
  std::vector<std::string> warnings;
  Suite suite =
      parse_suite(decode_text(read_file(name, max_suite_bytes), name, &warnings), name, data);
  suite.warnings = warnings;
  return suite;
}

// Puts the user's code in place of a formula that is just its name.
template <class Code>
void attach(std::variant<Formula, Code>& definition, const std::map<std::string, Code>& given,
            std::set<std::string>& used) {
  const auto found = given.find(std::get<Formula>(definition).text);
  if (found == given.end()) return;
  used.insert(found->first);
  definition = found->second;
}

template <class Code>
void check_all_used(const std::map<std::string, Code>& given, const std::set<std::string>& used,
                    const std::string& role) {
  for (const auto& entry : given) {
    if (!used.contains(entry.first))
      throw bad_input(
          fmt::format("\"{}\" is given as code, but is not {}", excerpt(entry.first), role),
          "write just that name there, or leave the code out");
  }
}

}  // namespace

Suite load_suite(const SuiteSource& source) {
  Suite suite = parsed(source);
  std::set<std::string> targets;
  std::set<std::string> functions;
  std::set<std::string> proposals;
  for (Experiment& experiment : suite.experiments) {
    if (auto* problem = std::get_if<Problem>(&experiment.scheme)) {
      attach(problem->target, source.targets, targets);
      if (problem->proposal && source.proposals.contains(problem->proposal->text)) {
        const std::string name = std::exchange(problem->proposal, std::nullopt)->text;
        problem->code_proposal = source.proposals.at(*proposals.insert(name).first);
      }
    }
    for (Function& h : experiment.functions) attach(h.definition, source.functions, functions);
  }
  check_all_used(source.targets, targets, "the target of an accept-reject experiment");
  check_all_used(source.functions, functions, "the h of an experiment");
  check_all_used(source.proposals, proposals, "the proposal of an accept-reject experiment");
  return suite;
}

std::string render_predefined_suites(Format format) {
  Grid grid{.columns = {{"suite", false}, {"title", false}}};
  for (const PredefinedSuite& predefined : predefined_suites()) {
    const Suite suite = load_suite({std::string(predefined.name)});
    grid.rows.push_back({suite.name, suite.title});
  }
  return grid.render(format);
}

}  // namespace salvage
