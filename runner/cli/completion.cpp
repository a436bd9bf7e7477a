#include <fmt/ranges.h>

#include "command.hpp"

namespace salvage::cli {
namespace {

std::string spaced(const std::vector<std::string>& words) {
  return fmt::format("{}", fmt::join(words, " "));
}

int completion(const Given& /*given*/) {
  std::string by_command;
  std::string by_option;
  for (const Command& command : commands()) {
    std::vector<std::string> flags{"--help"};
    std::string words;
    for (const Option& option : command.options) {
      if (option.flag == "SUITE") words = spaced(suite_names());
      if (option.is_positional()) continue;
      flags.push_back(option.flag);
      if (option.kind == Option::Kind::toggle) continue;
      by_option += fmt::format("    '{} {}') flags= words='{}' ;;\n", command.name, option.flag,
                               spaced(option.choices));
    }
    by_command +=
        fmt::format("    {}) flags='{}' words='{}' ;;\n", command.name, spaced(flags), words);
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
      spaced(command_names()), by_command, by_option));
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
