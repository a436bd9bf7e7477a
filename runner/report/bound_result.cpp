#include "core/base/text.hpp"
#include "runner/io/json.hpp"
#include "runner/report/document.hpp"
#include "salvage/verbs/bound.hpp"

namespace salvage {
namespace {

std::string as_json(const BoundResult& result) {
  Json parameters = Json::object();
  for (const auto& [name, value] : result.parameters) parameters[name] = value;
  const std::vector<double>& at = result.argmax;
  return json_text({{"status", result.status_name()},
                    {"message", result.whole_message()},
                    {"proposal", result.proposal},
                    {"log_bound", result.log_bound},
                    {"bound", result.bound()},
                    {"argmax", at.size() > 1 ? Json(at) : Json(at.empty() ? unknown : at[0])},
                    {"acceptance", result.acceptance},
                    {"acceptance_is_exact", result.acceptance_is_exact},
                    {"certified", result.certified},
                    {"parameters", parameters}});
}

std::string as_csv(const BoundResult& result) {
  return Grid{{{"status"},
               {"proposal"},
               {"log_bound"},
               {"bound"},
               {"acceptance"},
               {"certified"},
               {"message"}},
              {{result.status_name(), result.proposal, result.log_bound, result.bound(),
                result.acceptance, result.certified ? "true" : "false", result.whole_message()}}}
      .csv();
}

using Lines = std::vector<std::pair<std::string, std::string>>;

Lines lines_of(const BoundResult& result) {
  Lines text;
  const auto line = [&](const std::string& label, const std::string& value) {
    text.emplace_back(label, value);
  };
  line("status", result.status_name());
  line("target", excerpt(result.target, 400));
  line("proposal", excerpt(result.proposal, 400));
  if (result.status != BoundResult::Status::finite) return text;
  for (const auto& [name, value] : result.parameters)
    line("tuned", fmt::format("{} = {}", name, value));
  line("bound",
       fmt::format("{}, whose log is {:.12g}", from_log(result.log_bound, 12), result.log_bound));
  if (!result.argmax.empty()) line("reached at", point_text(result.argmax, result.variables));
  line("acceptance", result.acceptance_is_exact ? from_log(result.log_acceptance)
                     : std::isnan(result.acceptance)
                         ? "too low to measure"
                         : fmt::format("about {:.3g}, from pilot draws", result.acceptance));
  line("certified", (result.certified ? "yes: " : "no: ") + result.message);
  return text;
}

std::string as_table(const BoundResult& result) {
  std::string text;
  for (const auto& [label, value] : lines_of(result))
    text += fmt::format("{:<12}{}", label, wrapped(value, std::string(12, ' '), 12));
  return text;
}

std::string as_html(const BoundResult& result) {
  Grid grid{{{"", false}, {"", false}}};
  for (const auto& [label, value] : lines_of(result)) grid.rows.push_back({label, value});
  Document page(Format::html);
  page.table(grid);
  if (result.status != BoundResult::Status::finite) page.paragraph(result.whole_message());
  page.chart(result.chart);
  return page.finished();
}

}  // namespace

std::string BoundResult::status_name() const {
  return status == Status::finite      ? "finite"
         : status == Status::unbounded ? "unbounded"
                                       : "support-mismatch";
}

std::string BoundResult::whole_message() const {
  return message + (remedy.empty() ? "" : "; " + remedy);
}

double BoundResult::bound() const {
  return std::isnormal(std::exp(log_bound)) ? std::exp(log_bound) : unknown;
}

std::string BoundResult::render(Format format) const {
  if (format == Format::html) return as_html(*this);
  check_is_plain(format);
  return format == Format::json  ? as_json(*this)
         : format == Format::csv ? as_csv(*this)
                                 : as_table(*this);
}

}  // namespace salvage
