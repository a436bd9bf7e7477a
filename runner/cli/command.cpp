#include "runner/cli/command.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "core/base/text.hpp"
#include "runner/cli/mpi.hpp"
#include "runner/io/console.hpp"
#include "runner/version.hpp"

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

Value given_options(const CLI::App& app, const Command& command) {
  Value table{.kind = Value::Kind::table, .place = command.name};
  for (const Option& option : command.options) {
    const std::vector<std::string>& texts = app.get_option(option.flag)->results();
    if (texts.empty()) continue;
    Value value{.text = texts[0], .key = option.key(), .place = option.flag};
    if (takes_many(option)) {
      const Value one = value;
      value.kind = Value::Kind::list;
      for (const std::string& text : texts) value.items.emplace_back(one).text = text;
    } else if (texts.size() > 1) {
      throw bad_input(option.flag + " is given more than once", "give it once");
    }
    table.items.push_back(std::move(value));
  }
  return table;
}

// CLI11 would report a missing option first, and never suggests one.
void check_names(std::span<const char* const> words) {
  if (words.empty() || words[0][0] == '-') return;
  const Command* const command = find_named(commands(), words[0]);
  if (command == nullptr) {
    throw bad_input(fmt::format("unknown command \"{}\"", excerpt(words[0])),
                    did_you_mean(words[0], names_of(commands())));
  }
  std::vector<std::string> flags{"--help"};
  for (const Option& option : command->options) {
    if (!option.is_positional()) flags.push_back(option.flag);
  }
  for (const std::string_view word : words) {
    if (word == "--") return;
    const std::string_view flag = word.substr(0, word.find('='));
    if (flag.starts_with("--") && std::find(flags.begin(), flags.end(), flag) == flags.end()) {
      throw bad_input(fmt::format("{} has no option {}", command->name, excerpt(flag)),
                      did_you_mean(flag, flags));
    }
  }
}

}  // namespace

std::string Option::key() const {
  std::string name = lower_case(flag.substr(flag.find_first_not_of('-')));
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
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
  check_names(std::span(argv, static_cast<size_t>(argc)).subspan(1));
  CLI::App app("Accept-reject Monte Carlo that recycles its rejected draws.", "salvage");
  app.set_version_flag("--version", fmt::format("salvage {} (numerics {}, folder format {})",
                                                program_version, numerics_version, folder_format));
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
    const Command* const command = argc > 1 ? find_named(commands(), argv[1]) : nullptr;
    throw bad_input(error.what(), command != nullptr
                                      ? fmt::format("for example: {}\n  see salvage {} --help",
                                                    command->example, command->name)
                                      : "see salvage --help");
  }
  for (const Command& command : commands()) {
    if (!app.got_subcommand(command.name)) continue;
    if (launched_ranks() > 1 && command.name != "run") {
      throw bad_input(command.name + " does not spread over MPI ranks", "start it as one process");
    }
    return command.run(given_options(*app.get_subcommand(command.name), command));
  }
  note(app.help());
  return static_cast<int>(Fault::bad_input);
}

}  // namespace salvage::cli
