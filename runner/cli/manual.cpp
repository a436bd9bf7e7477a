#include "command.hpp"
#include "salvage/version.hpp"

namespace salvage::cli {
namespace {

std::string roff(std::string_view text) {
  std::string out = "\\&";  // so that no line starts with a request
  for (const char c : text)
    out += c == '-' ? "\\-" : c == '\'' ? "\\(aq" : c == '^' ? "\\(ha" : std::string(1, c);
  return out + "\n";
}

int manual(const Given& /*given*/) {
  std::string page = fmt::format(
      ".TH SALVAGE 1 \"\" \"salvage {}\"\n.SH NAME\nsalvage \\- accept-reject Monte Carlo that "
      "recycles its rejected draws\n"
      ".SH SYNOPSIS\n.B salvage\n.I command\n.RI [ options ]\n.SH DESCRIPTION\n"
      "A rejection sampler throws away much of what it computes.\n"
      "salvage recycles the rejected draws into better estimates, and measures the gain.\n"
      "One seed gives the same results on any number of cores.\n"
      "Counts may be written 1e6 or 1_000_000.\n"
      "Each command takes \\-h or \\-\\-help.\n.SH COMMANDS\n",
      version());
  for (const Command& command : commands()) {
    page += fmt::format(".SS {}\n{}", command.name, roff(command.summary + "."));
    for (const Option& option : command.options)
      page += ".TP\n.B " + roff(option.flag + " " + option.value_name) + roff(option.help);
    page += ".PP\nExample:\n" + roff(command.example);
  }
  print(
      page +
      ".SH EXIT STATUS\n.TP\n0\nDone.\n.TP\n1\nFailed: input or output, or a rerun that "
      "differs.\n.TP\n2\nBad input.\n"
      ".TP\n3\nMathematically invalid: no bound, a bound violated, or a limit "
      "reached.\n.TP\n130\nInterrupted.\n"
      ".SH ENVIRONMENT\n.TP\n.B SALVAGE_SIMD\navx512, avx2, neon or scalar forces one SIMD path.\n"
      ".TP\n.B SALVAGE_MPI\noff makes run work alone under a launcher; on starts MPI under any.\n"
      ".TP\n.B NO_COLOR\nIf it is not empty, the output has no escape codes.\n"
      ".SH SEE ALSO\nThe manual in share/doc/salvage, under the prefix where salvage is "
      "installed.\n");
  return 0;
}

}  // namespace

Command manual_command() {
  return {"manual", "Print the manual page", "salvage manual > salvage.1", {}, manual};
}

}  // namespace salvage::cli
