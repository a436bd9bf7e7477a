#include "core/base/text.hpp"
#include "runner/cli/command.hpp"
#include "runner/io/console.hpp"
#include "runner/suite/suite.hpp"

namespace salvage::cli {
namespace {

int completion(const Value& /*options*/) {
  std::string by_command;
  std::string by_option;
  for (const Command& command : commands()) {
    std::vector<std::string> flags{"--help"};
    std::string words;
    for (const Option& option : command.options) {
      if (option.flag == "SUITE") words = join(names_of(predefined_suites()), " ");
      if (option.is_positional()) continue;
      flags.push_back(option.flag);
      if (option.kind == Option::Kind::toggle) continue;
      by_option += fmt::format("    '{} {}') flags= words='{}' ;;\n", command.name, option.flag,
                               join(option.choices, " "));
    }
    by_command +=
        fmt::format("    {}) flags='{}' words='{}' ;;\n", command.name, join(flags, " "), words);
  }
  print(fmt::format(
      R"bash(# Bash completion for salvage. Where nothing here matches, file names are completed.
_salvage() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} flags='--help --version' words='{}'
  ((COMP_CWORD > 1)) && case ${{COMP_WORDS[1]}} in
{}  esac
  case "${{COMP_WORDS[1]}} ${{COMP_WORDS[COMP_CWORD - 1]}}" in
{}  esac
  [[ $current == -* ]] && words=$flags
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}}
complete -o default -F _salvage salvage
)bash",
      join(names_of(commands()), " "), by_command, by_option));
  return 0;
}

}  // namespace

Command completion_command() {
  return {"completion",
          "Print the script for completion in bash",
          "source <(salvage completion)",
          {},
          completion};
}

}  // namespace salvage::cli
