#include "core/base/text.hpp"
#include "runner/cli/drawing.hpp"
#include "runner/io/console.hpp"
#include "runner/io/json.hpp"
#include "runner/study/envelope_keys.hpp"

namespace salvage::cli {
namespace {

std::string status_of(const Bound& bound) {
  return bound.status == Bound::Status::finite      ? "finite"
         : bound.status == Bound::Status::unbounded ? "unbounded"
                                                    : "support-mismatch";
}

std::string message_of(const Envelope& envelope) {
  return envelope.bound.message + (envelope.remedy.empty() ? "" : "; " + envelope.remedy);
}

// Unknown where a double cannot hold it.
double bound_of(const Envelope& envelope) {
  return std::isnormal(std::exp(envelope.log_bound)) ? std::exp(envelope.log_bound) : unknown;
}

std::string as_json(const Envelope& envelope) {
  const Supremum& supremum = envelope.bound.supremum;
  Json parameters = Json::object();
  for (const auto& [name, value] : envelope.tuned) parameters[name] = value;
  return json_text(
      {{"status", status_of(envelope.bound)},
       {"message", message_of(envelope)},
       {"proposal", envelope.proposal.text},
       {"log_bound", envelope.log_bound},
       {"bound", bound_of(envelope)},
       {"argmax", supremum.at.size() > 1 ? Json(supremum.at)
                                         : Json(supremum.at.empty() ? unknown : supremum.at[0])},
       {"acceptance", envelope.rough_acceptance},
       {"acceptance_is_exact", !std::isnan(envelope.acceptance_rate)},
       {"certified", supremum.certified},
       {"parameters", parameters}});
}

std::string as_csv(const Envelope& envelope) {
  return Grid{{{"status"},
               {"proposal"},
               {"log_bound"},
               {"bound"},
               {"acceptance"},
               {"certified"},
               {"message"}},
              {{status_of(envelope.bound), envelope.proposal.text, envelope.log_bound,
                bound_of(envelope), envelope.rough_acceptance,
                envelope.bound.supremum.certified ? "true" : "false", message_of(envelope)}}}
      .csv();
}

std::string as_table(const Envelope& envelope) {
  std::string text;
  const auto line = [&](std::string_view label, const std::string& value) {
    text += fmt::format("{:<12}{}", label, wrapped(value, std::string(12, ' '), 12));
  };
  line("status", status_of(envelope.bound));
  line("target", excerpt(envelope.target.text, 400));
  line("proposal", excerpt(envelope.proposal.text, 400));
  if (envelope.bound.status != Bound::Status::finite) return text;
  const Supremum& supremum = envelope.bound.supremum;
  for (const auto& [name, value] : envelope.tuned)
    line("tuned", fmt::format("{} = {}", name, value));
  line("bound", fmt::format("{}, whose log is {:.12g}", from_log(envelope.log_bound, 12),
                            envelope.log_bound));
  if (!supremum.at.empty()) line("reached at", point_text(supremum.at));
  line("acceptance", std::isnan(envelope.acceptance_rate)
                         ? fmt::format("about {:.3g}, from pilot draws", envelope.rough_acceptance)
                         : from_log(envelope.target.log_mass - envelope.log_bound));
  line("certified", (supremum.certified ? "yes: " : "no: ") + envelope.bound.message);
  return text;
}

int bound(const Value& options) {
  const std::string format = format_from(options, plain_formats);
  const Value* const plot = plot_from(options);
  const Scope scope = scope_from(options);
  Envelope envelope = read_envelope(options, scope);
  const bool exists = envelope.bound.status == Bound::Status::finite;
  if (exists) envelope = ready(std::move(envelope));
  print(format == "json"  ? as_json(envelope)
        : format == "csv" ? as_csv(envelope)
                          : as_table(envelope));
  if (plot != nullptr) write_plot(*plot, ratio_chart(envelope));
  if (!exists) throw invalid(envelope.bound.message, envelope.remedy);
  return 0;
}

}  // namespace

Command bound_command() {
  std::vector<Option> options = pair_options();
  options.insert(options.end(),
                 {plot_option("the ratio f/g and its supremum"), format_option(plain_formats)});
  return {"bound", "Find the least M with f <= M g, or say why there is none",
          "salvage bound --target 'normal(0, 1)' --proposal 'cauchy(0, scale=?)'", options, bound};
}

}  // namespace salvage::cli
