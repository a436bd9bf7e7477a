#include "runner/report/conclusions.hpp"

#include <set>

#include "core/base/text.hpp"

namespace salvage {
namespace {

using RowList = std::vector<const ResultRow*>;

class Reader {
 public:
  explicit Reader(const Results& results) : results_(results) {}

  [[nodiscard]] RowList rows_where(const std::function<bool(const ResultRow&)>& holds) const {
    RowList rows;
    for (const ResultRow& row : results_.rows) {
      if (holds(row)) rows.push_back(&row);
    }
    return rows;
  }

  [[nodiscard]] const Estimator* estimator(const ResultRow& row) const {
    return results_.study.cells[row.cell].estimators[row.estimator];
  }

  [[nodiscard]] std::string function(const ResultRow& row) const {
    return excerpt(results_.study.cells[row.cell].integrands[row.function].name, 40);
  }

  [[nodiscard]] std::string place(const ResultRow& row) const {
    return fmt::format("{} in {}", function(row), results_.study.label(row.cell));
  }

  [[nodiscard]] static std::string distinct(
      const RowList& rows, const std::function<std::string(const ResultRow&)>& name) {
    std::set<std::string> names;
    for (const ResultRow* row : rows) names.insert(name(*row));
    return excerpt(join({names.begin(), names.end()}), 120);
  }

  [[nodiscard]] std::string estimators(const RowList& rows) const {
    return distinct(rows,
                    [this](const ResultRow& row) { return std::string(estimator(row)->name); });
  }

 private:
  const Results& results_;
};

bool is_comparable(const ResultRow& row) {
  return std::isfinite(row.score.reduction) && !row.has(Flag::infinite_variance) &&
         !row.has(Flag::no_mean) && !row.has(Flag::misses_truth);
}

std::string gain_of(const Reader& reader, const Estimator& estimator, RowList rows) {
  std::stable_sort(rows.begin(), rows.end(), [](const auto* a, const auto* b) {
    return a->score.reduction < b->score.reduction;
  });
  const auto percent = [&](size_t low, size_t high) {
    const double between = (rows[low]->score.reduction + rows[high]->score.reduction) / 2;
    return fmt::format("{:.0f}%", std::round(between) + 0.0);
  };
  const size_t last = rows.size() - 1;
  const ResultRow* const best = rows.back();
  if (std::max(best->score.reduction, -rows[0]->score.reduction) < 0.05) {
    return fmt::format("{} has the error of plain averaging: there is nothing to recycle here.",
                       estimator.name);
  }
  if (rows[0]->score.reduction < -0.5) {
    const auto change = [](const ResultRow* row) {
      return fmt::format("{:.0f}% {}", std::abs(row->score.reduction),
                         row->score.reduction < 0 ? "more" : "less");
    };
    return fmt::format("{} has {}{} error than plain averaging.", estimator.name,
                       rows.size() > 1 ? fmt::format("from {} to ", change(rows[0])) : "",
                       change(best));
  }
  if (rows.size() == 1)
    return fmt::format("{} reduces the error of plain averaging by {}.", estimator.name,
                       percent(0, 0));
  return fmt::format(
      "{} reduces the error of plain averaging by {} to {}, with a median of {} over {} "
      "comparisons; most for {}.",
      estimator.name, percent(0, 0), percent(last, last), percent(last / 2, (last + 1) / 2),
      rows.size(), reader.place(*best));
}

}  // namespace

std::vector<std::string> conclusions_of(const Results& results) {
  const Reader reader(results);
  std::vector<std::string> found;
  const Estimators all = all_estimators();
  for (auto estimator = all.rbegin(); estimator != all.rend(); ++estimator) {
    const RowList rows = reader.rows_where([&](const ResultRow& row) {
      return reader.estimator(row) == *estimator && is_comparable(row);
    });
    if (!rows.empty() && *estimator != &baseline_estimator())
      found.push_back(gain_of(reader, **estimator, rows));
  }
  const auto flagged = [&](Flag flag) {
    return reader.rows_where([&](const ResultRow& row) { return row.has(flag); });
  };
  const auto functions = [&](const RowList& rows) {
    return Reader::distinct(rows, [&](const ResultRow& row) { return reader.function(row); });
  };
  if (const RowList rows = flagged(Flag::worse_than_ar); !rows.empty()) {
    found.push_back(fmt::format("Plain averaging beats {} in {}, such as {}.",
                                reader.estimators(rows), counted(rows.size(), "comparison"),
                                reader.place(*rows[0])));
  }
  if (const RowList rows = flagged(Flag::infinite_variance); !rows.empty()) {
    found.push_back(
        fmt::format("For {} the variance of {} is infinite, so those errors never settle, and are "
                    "left out above.",
                    functions(rows), reader.estimators(rows)));
  }
  if (const RowList rows = flagged(Flag::misses_truth); !rows.empty()) {
    found.push_back(fmt::format(
        "For {} even plain averaging misses the truth, so those errors cannot be trusted.",
        functions(rows)));
  }
  const RowList tested = reader.rows_where([](const ResultRow& row) {
    return row.score.bias_se > 0 && !row.has(Flag::infinite_variance) &&
           !row.has(Flag::misses_truth);
  });
  RowList biased = tested;
  std::erase_if(biased, [](const ResultRow* row) {
    return std::abs(row->score.bias) <= 4 * row->score.bias_se + 1e-13 * std::abs(row->score.mean);
  });
  if (!biased.empty()) {
    found.push_back(fmt::format(
        "A bias of over four standard errors shows for {} in {} of {} rows, such as {}.",
        reader.estimators(biased), biased.size(), tested.size(), reader.place(*biased[0])));
  } else if (!tested.empty()) {
    found.push_back(
        fmt::format("No bias of over four standard errors shows in the {} that can be tested.",
                    counted(tested.size(), "row")));
  }
  if (const RowList rows =
          reader.rows_where([](const ResultRow& row) { return row.score.coverage >= 0; });
      !rows.empty()) {
    const auto [least, most] = std::minmax_element(
        rows.begin(), rows.end(),
        [](const auto* a, const auto* b) { return a->score.coverage < b->score.coverage; });
    found.push_back(fmt::format("The 95% intervals cover the truth {:.1f}% to {:.1f}% of the time.",
                                100 * (*least)->score.coverage, 100 * (*most)->score.coverage));
  }
  const auto share = [](const Tally& tally) {
    return real(tally.completed) / real(tally.replications);
  };
  const auto worst =
      std::min_element(results.tallies.begin(), results.tallies.end(),
                       [&](const Tally& a, const Tally& b) { return share(a) < share(b); });
  if (share(*worst) < 1) {
    found.push_back(
        fmt::format("Some replications reached their limit; as few as {:.3g}% finished, in {}.",
                    100 * share(*worst),
                    results.study.label(static_cast<size_t>(worst - results.tallies.begin()))));
  }
  if (found.empty())
    found.emplace_back(
        "There is no second estimator to compare with, and no truth to test against.");
  return found;
}

}  // namespace salvage
