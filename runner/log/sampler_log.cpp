#include "runner/log/sampler_log.hpp"

#include "core/base/text.hpp"
#include "core/log/log_audit.hpp"
#include "runner/study/reading.hpp"

namespace salvage {
namespace {

// The column of a pair of which at most one may be given, such as --w and --log-w. With neither
// given, it is the first of the two that the table has.
struct EitherColumn {
  EitherColumn(const TableReader& table, const Value& options, const std::string& first,
               const std::string& second) {
    const Value* const a = options.find(first);
    const Value* const b = options.find(second);
    if (a != nullptr && b != nullptr)
      throw b->error("it cannot go with " + a->place, "give one of the two");
    if (const Value* given = a != nullptr ? a : b) {
      column = within(given->place, [&] { return table.column(given->text); });
      is_second = given == b;
    } else if (!(column = table.find(first))) {
      column = table.find(second);
      is_second = true;
    }
  }
  std::optional<size_t> column;
  bool is_second = false;
};

// Gives each column that a formula names a variable.
void bind_columns(const Syntax& syntax, const TableReader& table, Scope& scope,
                  std::vector<size_t>& used) {
  for (const Syntax& arg : syntax.args) bind_columns(arg, table, scope, used);
  if (syntax.kind != Syntax::Kind::name || scope.names.contains(syntax.name)) return;
  const bool is_constant = is_constant_name(syntax.name);
  const std::optional<size_t> found =
      is_constant ? table.find_for_constant(syntax.name) : table.find(syntax.name);
  if (is_constant && !found) return;
  const size_t column = found ? *found : table.column(syntax.name);
  if (std::find(used.begin(), used.end(), column) == used.end()) used.push_back(column);
  scope.names[syntax.name] = Expr::variable(
      static_cast<size_t>(std::find(used.begin(), used.end(), column) - used.begin()));
}

double read_w(TableReader& table, size_t column, bool is_log) {
  const double value = table.number(column);
  const double w = is_log ? std::exp(value) : value;
  if (w >= 0 && w <= 1 + 1e-14) return std::min(w, 1.0);
  throw table.error(fmt::format("{} is {}, but must be {}", excerpt(table.names()[column]), value,
                                is_log ? "at most 0" : "from 0 to 1"),
                    w < 0 ? "if the column holds logarithms, name it with --log-w"
                          : "w is f/(M g): above 1 the sampler's bound M is too small, and its "
                            "draws do not follow the target");
}

bool read_flag(TableReader& table, size_t column, bool is_uniform, double w) {
  const double value = table.number(column);
  if (is_uniform) {
    if (value >= 0 && value <= 1) return value <= w && w > 0;
    throw table.error(
        fmt::format("u is {}, but must be from 0 to 1", value),
        "give the uniform that was compared with w, or name the flags with --accepted");
  }
  if (value != 0 && value != 1) {
    throw table.error(
        fmt::format("the flag is {}, but must be 1 or 0, true or false, yes or no", value),
        "if the column holds the uniform that was compared with w, name it with --u");
  }
  if (value == 1 - w) {
    throw table.error(w == 0 ? "it is accepted, though w = 0" : "it is rejected, though w = 1",
                      "check that the flags mark acceptances, and write w with all its digits");
  }
  return value == 1;
}

}  // namespace

SamplerLog::SamplerLog(TableReader& table, const Value& options) {
  const EitherColumn w(table, options, "w", "log_w");
  const EitherColumn flag(table, options, "accepted", "u");
  if (!w.column) {
    throw bad_input(
        table.file_name() +
            (table.has_header() ? " has no column w" : " has no header that names its columns"),
        "say which columns hold w and the flags, by name or number, as in --w 2 --accepted 3; " +
            table.columns_text());
  }
  Scope scope;
  std::vector<size_t> used;
  for (const Value& h : options.at("h", "").items) {
    const Syntax syntax = syntax_of(h);
    within(h.place, [&] { bind_columns(syntax, table, scope, used); });
    integrands.push_back({h.text, formula_of(h, scope)});
  }
  dimension = used.size();
  const Value* const rate = options.find("acceptance_rate");
  if (rate == nullptr) {
    provenance.lacks[Need::rate] =
        "it needs the exact acceptance rate: give it with --acceptance-rate";
  } else if (const double given = provenance.acceptance_rate = number_of(*rate, {});
             !(given > 0 && given <= 1)) {
    throw rate->error(fmt::format("the rate is {}, but must be above 0 and at most 1", given),
                      "for a normalised target it is 1/M");
  }
  if (!flag.column)
    provenance.lacks[Need::flags] =
        "the log has neither an accepted nor a u column (name one with --accepted or --u)";

  LogAudit audit;
  std::vector<double> draw(used.size() + 2);
  size_t values = 0;
  double top = -infinity;
  while (table.next()) {
    if ((values += draw.size()) > max_log_values) {
      throw table.error(
          fmt::format("the log has more than {} values in use", with_commas(max_log_values)),
          "recycle it in parts and average their estimates, or use fewer columns at a time");
    }
    for (size_t k = 0; k < used.size(); ++k) draw[k] = table.number(used[k]);
    const double chance = draw[used.size()] = read_w(table, *w.column, w.is_second);
    const bool accepted = flag.column && read_flag(table, *flag.column, flag.is_second, chance);
    draw.back() = real(accepted);
    if (!flag.column)
      top = std::max(top,
                     draw[used.size()] = w.is_second ? table.number(*w.column) : std::log(chance));
    audit.add(chance, accepted);
    run.push(draw);
  }
  // snis does not depend on the scale of w, which may be far below that of a double.
  if (top > -infinity) run.map_w([&](double log_w) { return std::exp(log_w - top); });
  run.finish();
  acceptance = flag.column ? run.counts.accepted[0] / run.counts.proposals[0] : audit.mean_w();
  if (flag.column ? !(acceptance > 0) : top == -infinity) {
    throw bad_input(
        fmt::format("{}: none of rows 1 to {:.0f} {}", table.file_name(), run.counts.proposals[0],
                    flag.column ? "is accepted" : "has a w above 0"),
        "there is no estimate without an acceptance: run the sampler for longer");
  }
  if (flag.column) warnings = audit.flag_warnings();
  if (rate == nullptr) return;
  if (const auto warning = audit.rate_warning(provenance.acceptance_rate))
    warnings.push_back(*warning);
}

}  // namespace salvage
