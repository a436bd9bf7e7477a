#include "core/log/sampler_log.hpp"

#include "core/base/text.hpp"
#include "core/log/row_order.hpp"
#include "core/scheme/flag_columns.hpp"

namespace salvage {
namespace {

// How far above 1 the rounding of a user's own f / (M g) may take it.
constexpr double w_rounding = 1e-14;

// A w that is not used as it stands is held.
std::vector<std::optional<Numbers>> lent_columns(const SamplerLog::Form& form) {
  std::vector<std::optional<Numbers>> lent(form.in_memory.begin(), form.in_memory.end());
  lent.resize(form.point_names.size() + 1);
  if (form.has_log_w || form.outcome == SamplerLog::Outcome::nothing) lent.back().reset();
  return lent;
}

}  // namespace

SamplerLog::SamplerLog(Form form, Spelling spell)
    : run(lent_columns(form)), form_(std::move(form)), spell_(std::move(spell)) {
  if (!form_.acceptance_rate) {
    provenance.lacks[Need::rate] =
        "it needs the exact acceptance rate: give it with " + spell_("acceptance_rate");
  } else if (const double rate = provenance.acceptance_rate = *form_.acceptance_rate;
             !(rate > 0 && rate <= 1)) {
    throw bad_input(fmt::format("the rate is {}, but must be above 0 and at most 1", rate),
                    "for a normalised target it is 1/M")
        .at(spell_("acceptance_rate"));
  }
  if (form_.is_importance) {
    for (const Need need : {Need::flags, Need::rate})
      provenance.lacks[need] = "weights with no bound are no chances of acceptance";
  } else if (form_.outcome == Outcome::nothing) {
    provenance.lacks[Need::flags] =
        fmt::format("the log has neither an accepted nor a u column (name one with {} or {})",
                    spell_("accepted"), spell_("u"));
  }
}

Error SamplerLog::bad_w(double value) const {
  const double w = form_.has_log_w ? std::exp(value) : value;
  return bad_input(
      fmt::format("{} is {}, but must be {}", excerpt(form_.w_name), value,
                  form_.has_log_w ? "at most 0" : "from 0 to 1"),
      w < 0 ? "if the column holds logarithms, name it with " + spell_("log_w")
      : w > 1
          ? "w is f/(M g): above 1 the sampler's bound M is too small, and its "
            "draws do not follow the target; if these are importance weights with no bound, give " +
                spell_("importance")
          : "every row needs a value in each column that is used");
}

Error SamplerLog::bad_ratio(double value) const {
  return bad_input(
      fmt::format("{} is {}, but a weight must be finite, and not negative", excerpt(form_.w_name),
                  value),
      value < 0   ? "if the column holds logarithms, name it with " + spell_("log_w")
      : value > 0 ? "if it has overflowed, keep its logarithm and name that with " + spell_("log_w")
                  : "every row needs a value in each column that is used");
}

Error SamplerLog::bad_outcome(double outcome, double w) const {
  if (form_.outcome == Outcome::uniform) {
    return bad_input(
        fmt::format("u is {}, but must be from 0 to 1", outcome),
        "give the uniform that was compared with w, or name the flags with " + spell_("accepted"));
  }
  if (outcome != 0 && outcome != 1) {
    return bad_input(
        fmt::format("the flag is {}, but must be 1 or 0, true or false, yes or no", outcome),
        "if the column holds the uniform that was compared with w, name it with " + spell_("u"));
  }
  return bad_input(w == 0 ? "it is accepted, though w = 0" : "it is rejected, though w = 1",
                   "check that the flags mark acceptances, and write w with all its digits");
}

// No test branches on a flag, which is unpredictable.
void SamplerLog::read_chances(const Rows& rows, double* w, std::uint8_t* accepted) const {
  const auto [count, point, w_or_log, outcomes] = rows;
  const bool has_log_w = form_.has_log_w;
  const Outcome kind = form_.outcome;
  for (size_t j = 0; j < count; ++j) {
    double chance = has_log_w ? std::exp(w_or_log[j]) : w_or_log[j];
    if (!(chance >= 0 && chance <= 1 + w_rounding)) throw BadRow(bad_w(w_or_log[j]), j);
    w[j] = chance = std::min(chance, 1.0);
    if (kind == Outcome::nothing) continue;
    const double outcome = outcomes[j];
    const bool is_flag = kind == Outcome::flag;
    if (is_flag ? outcome * (1 - outcome) != 0 || chance == 1 - outcome
                : !(outcome >= 0 && outcome <= 1))
      throw BadRow(bad_outcome(outcome, chance), j);
    accepted[j] =
        static_cast<std::uint8_t>(is_flag ? outcome > 0 : chance > 0 && outcome <= chance);
  }
}

void SamplerLog::read_log_ratios(const Rows& rows, double* logs) const {
  for (size_t j = 0; j < rows.count; ++j) {
    logs[j] = form_.has_log_w ? rows.w_or_log[j] : std::log(rows.w_or_log[j]);
    if (!(logs[j] < infinity)) throw BadRow(bad_ratio(rows.w_or_log[j]), j);
  }
}

void SamplerLog::add(const Rows& rows) {
  std::array<double, batch_size> storage;
  const std::span w(storage.data(), rows.count);  // or without flags, until finish(), their logs
  std::array<std::uint8_t, batch_size> accepted;
  std::fill_n(accepted.data(), rows.count, 0);
  if (form_.is_importance) {
    read_log_ratios(rows, w.data());
  } else {
    read_chances(rows, w.data(), accepted.data());
    audit_.add(w, accepted.data());
  }
  for (size_t j = 0; form_.outcome == Outcome::nothing && j < rows.count; ++j) {
    if (!form_.is_importance) w[j] = form_.has_log_w ? rows.w_or_log[j] : std::log(w[j]);
    top_log_w_ = std::max(top_log_w_, w[j]);
  }
  run.push(rows.point, w, accepted.data());
}

// Accepted rows are independent however the proposal changed on the way. Without flags all the rows
// must be.
void SamplerLog::check_order() {
  const bool has_flags = provenance.has(Need::flags);
  std::vector<std::string> names = form_.point_names;
  if (!has_flags) names.push_back(form_.w_name);
  std::vector<double> values;
  for (size_t column = 0; column < names.size(); ++column) {
    const auto read = [&](FunctionRef<void(std::span<const double>)> take) {
      run.read([&](const Tile& tile) {
        const double* const weights = has_flags ? tile.accepted : tile.w;
        values.assign(tile.z[column], tile.z[column] + tile.size());
        take(std::span(values).first(keep_accepted(values.data(), weights, tile.draws())));
      });
    };
    auto count = static_cast<size_t>(run.counts.accepted[0]);
    if (!has_flags) read([&](std::span<const double> some) { count += some.size(); });
    if (!looks_dependent(count, read)) continue;
    warnings.push_back(fmt::format(
        "the rows look ordered or dependent in {}, as those of nested sampling, of MCMC or of a "
        "sorted "
        "table do. If they are dependent, the estimates stand but their standard errors and "
        "intervals "
        "do not: take the spread of several runs{}",
        excerpt(names[column]),
        has_flags ? ". If they were sorted, restore the order drawn, which rb and cv need" : ""));
    return;
  }
}

void SamplerLog::finish() {
  // snis does not depend on the scale of w, which may be far below that of a double.
  if (top_log_w_ > -infinity) {
    log_unit = top_log_w_;
    run.map_w([&](double log_w) { return std::exp(log_w - log_unit); });
  }
  run.finish();
  if (run.counts.proposals[0] == 0)
    throw bad_input("there are no proposals", "give at least one that was accepted");
  const bool has_flags = provenance.has(Need::flags);
  acceptance = has_flags             ? run.counts.accepted[0] / run.counts.proposals[0]
               : form_.is_importance ? unknown
                                     : audit_.mean_w();
  if (has_flags ? !(acceptance > 0) : top_log_w_ == -infinity) {
    throw bad_input(fmt::format("none of rows 1 to {:.0f} {}", run.counts.proposals[0],
                                has_flags ? "is accepted" : "has a w above 0"),
                    form_.is_importance
                        ? "the proposal has missed the target: widen it, or draw more"
                        : "there is no estimate without an acceptance: run the sampler for longer");
  }
  if (has_flags) warnings = audit_.flag_warnings();
  check_order();
  if (const auto warning = audit_.clipping_warning()) warnings.push_back(*warning);
  if (!form_.acceptance_rate) return;
  if (const auto warning = audit_.rate_warning(*form_.acceptance_rate))
    warnings.push_back(*warning);
}

}  // namespace salvage
