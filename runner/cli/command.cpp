#include "command.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "salvage/front_end.hpp"
#include "salvage/suite.hpp"
#include "salvage/version.hpp"

namespace salvage::cli {
namespace {

bool takes_many(const Option& option) {
  return option.kind == Option::Kind::many || option.kind == Option::Kind::many_required;
}

// CLI11 only splits the line. Values stay text, as its numbers misread 1e6, -1 and 010.
void declare(CLI::App& app, const Option& option) {
  if (option.kind == Option::Kind::toggle) {
    app.add_flag(option.flag, option.help)->disable_flag_override();
    return;
  }
  if (option.flag == "--h") {
    // CLI11 2.4 takes --h for a duplicate of -h, so the program's own -h serves this command.
    app.set_help_flag("--help", "Print this help message and exit, as -h does");
    app.fallthrough();
  }
  CLI::Option* const added = app.add_option(option.flag, option.help)->type_name(option.value_name);
  if (takes_many(option)) added->expected(1, -1)->allow_extra_args();
  if (option.kind == Option::Kind::required || option.kind == Option::Kind::many_required)
    added->required();
}

Given given_options(const CLI::App& app, const Command& command) {
  std::map<std::string, std::vector<std::string>> given;
  for (const Option& option : command.options) {
    const std::vector<std::string>& texts = app.get_option(option.flag)->results();
    if (texts.size() > 1 && !takes_many(option))
      throw bad_usage(option.flag + " is given more than once", "give it once");
    if (!texts.empty()) given[option.flag] = texts;
  }
  return Given(given);
}

const Command* find_command(std::string_view name) {
  for (const Command& command : commands()) {
    if (command.name == name) return &command;
  }
  return nullptr;
}

std::string remedy_for_unknown(std::string_view flag, const std::vector<std::string>& flags) {
  const bool writes_folder = std::find(flags.begin(), flags.end(), "--out") != flags.end();
  if (!writes_folder && (flag == "--out" || flag == "--output"))
    return "it writes to standard output: end the command with > FILE";
  return front_end::suggestion(flag, flags);
}

// CLI11 would report a missing option first, and never suggests one.
void check_names(std::span<const char* const> words) {
  if (words.empty() || words[0][0] == '-') return;
  const Command* const command = find_command(words[0]);
  if (command == nullptr) {
    throw bad_usage(fmt::format("unknown command \"{}\"", front_end::excerpt(words[0])),
                    front_end::suggestion(words[0], command_names()));
  }
  std::vector<std::string> flags{"--help"};
  for (const Option& option : command->options) {
    if (!option.is_positional()) flags.push_back(option.flag);
  }
  for (const std::string_view word : words) {
    if (word == "--") return;
    const std::string_view flag = word.substr(0, word.find('='));
    if (flag.starts_with("--") && std::find(flags.begin(), flags.end(), flag) == flags.end()) {
      throw bad_usage(fmt::format("{} has no option {}", command->name, front_end::excerpt(flag)),
                      remedy_for_unknown(flag, flags));
    }
  }
}

}  // namespace

std::optional<std::string> Given::text(const std::string& flag) const {
  return has(flag) ? std::optional(all(flag)[0]) : std::nullopt;
}

std::optional<uint64_t> Given::count(const std::string& flag, uint64_t least, uint64_t most) const {
  return has(flag) ? std::optional(front_end::read_count(flag, all(flag)[0], least, most))
                   : std::nullopt;
}

std::vector<std::string> command_names() {
  std::vector<std::string> names;
  for (const Command& command : commands()) names.push_back(command.name);
  return names;
}

std::vector<std::string> suite_names() {
  std::vector<std::string> names;
  for (const PredefinedSuite& suite : predefined_suites()) names.emplace_back(suite.name);
  return names;
}

const std::vector<Command>& commands() {
  static const std::vector<Command> all{list_command(),      show_command(),    run_command(),
                                        rerun_command(),     replay_command(),  merge_command(),
                                        report_command(),    bound_command(),   sample_command(),
                                        estimate_command(),  recycle_command(), manual_command(),
                                        completion_command()};
  return all;
}

int dispatch(int argc, const char* const* argv) {
  if (argc > 1 && std::string_view(argv[1]) == "help") {
    const bool has_topic = argc > 2 && std::string_view(argv[2]) != "help";
    return dispatch(has_topic ? 3 : 2,
                    std::array{argv[0], has_topic ? argv[2] : "--help", "--help"}.data());
  }
  check_names(std::span(argv, static_cast<size_t>(argc)).subspan(1));
  CLI::App app("Accept-reject Monte Carlo that recycles its rejected draws.", "salvage");
  app.set_version_flag("--version", fmt::format("salvage {} (numerics {}, folder format {})",
                                                version(), numerics_version, folder_format));
  app.footer(
      "Start with: salvage run student-cauchy\nEach command has its own --help, with an example.");
  app.require_subcommand(0, 1);
  for (const Command& command : commands()) {
    CLI::App& sub = *app.add_subcommand(command.name, command.summary);
    sub.footer("Example:\n  " + command.example);
    for (const Option& option : command.options) declare(sub, option);
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForVersion& version) {
    print(std::string(version.what()) + "\n");
    return 0;
  } catch (const CLI::CallForHelp&) {
    print(app.help());
    return 0;
  } catch (const CLI::ParseError& error) {
    const Command* const command = argc > 1 ? find_command(argv[1]) : nullptr;
    throw bad_usage(error.what(), command != nullptr
                                      ? fmt::format("for example: {}\n  see salvage {} --help",
                                                    command->example, command->name)
                                      : "see salvage --help");
  }
  for (const Command& command : commands()) {
    if (!app.got_subcommand(command.name)) continue;
    return command.run(given_options(*app.get_subcommand(command.name), command));
  }
  say(app.help() + "\n");
  return static_cast<int>(Fault::bad_input);
}

}  // namespace salvage::cli
