// Densities that are given by a table. Each draws exactly, so it needs no envelope.
#include "core/base/careful_sum.hpp"
#include "core/family/families.hpp"
#include "core/functions/table.hpp"

namespace salvage::family {
namespace {

// Stretch k goes from xs[k] to xs[k + 1], and its height from ys[k] to `ends[k]`.
Distribution from_stretches(Arguments& args, const Expr& height, const std::vector<double>& xs,
                            const std::vector<double>& ys, std::span<const double> ends) {
  std::vector<double> masses;
  std::vector<double> widths;
  std::vector<double> tilts;  // the height at the start, over the mean height
  CarefulSum total;
  for (size_t k = 0; k + 1 < xs.size(); ++k) {
    const double mean = ys[k] / 2 + ends[k] / 2;
    total.add(masses.emplace_back(widths.emplace_back(xs[k + 1] - xs[k]) * mean));
    tilts.push_back(mean > 0 ? ys[k] / mean : 1);
  }
  if (!std::isnormal(total.total())) throw args.error("it has no mass", "give a height above 0");
  // It inverts the distribution function a t + (1 - a) t^2 of a stretch.
  const auto draw = [=](Recipe& recipe) {
    const Expr k = weighted_index(masses, recipe);
    const Expr u = recipe.uniform();
    const Expr a = Expr::lookup(tilts, k);
    const Expr t = 2 * u / (a + sqrt_of((1 - u) * power(a, 2) + u * power(2 - a, 2)));
    return Expr::lookup(xs, k) + Expr::lookup(widths, k) * t;
  };
  Distribution made =
      univariate({xs.front(), xs.back()}, log_of(height) - std::log(total.total()), draw);
  if (std::count(masses.begin(), masses.end(), 0) > 0) made.density.guard = less(0, height);
  made.draws_itself = true;
  return made;
}

void check_bins(const std::vector<double>& lowers, const std::vector<double>& uppers) {
  for (size_t row = 0; row < lowers.size(); ++row) {
    if (!(lowers[row] < uppers[row])) {
      throw bad_input(fmt::format("in row {}, the bin from {} to {} has no width", row + 1,
                                  lowers[row], uppers[row]),
                      "put each lower edge below its upper one");
    }
    // Edges that were computed, as centre - width/2, may overlap by their rounding.
    if (row == 0 || uppers[row - 1] - lowers[row] <= 1e-9 * (uppers[row] - lowers[row])) continue;
    throw bad_input(
        fmt::format("in row {}, the bin from {} overlaps the one before, which ends at {}", row + 1,
                    lowers[row], uppers[row - 1]),
        "let each bin start at or after the end of the one before");
  }
}

}  // namespace

Distribution tabulated(Arguments& args) {
  const std::vector<double> xs = args.column("xs");
  const std::vector<double> ys = args.column("ys");
  within(args.call.text, [&] {
    const TableColumn places{args.label("xs"), xs};
    const TableColumn heights{args.label("ys"), ys};
    check_columns({places, heights}, 2);
    check_rising(places);
    check_not_negative(heights);
  });
  return from_stretches(args, interpolated(x(), xs, ys), xs, ys, std::span(ys).subspan(1));
}

Distribution histogram(Arguments& args) {
  const std::vector<double> lowers = args.column("lowers");
  const std::vector<double> uppers = args.column("uppers");
  const std::vector<double> counts = args.column("counts");
  within(args.call.text, [&] {
    const TableColumn starts{args.label("lowers"), lowers};
    const TableColumn sizes{args.label("counts"), counts};
    check_columns({starts, {args.label("uppers"), uppers}, sizes}, 1);
    check_rising(starts);
    check_bins(lowers, uppers);
    check_not_negative(sizes);
  });
  std::vector<double> xs;
  std::vector<double> ys;
  for (size_t row = 0; row < counts.size(); ++row) {
    xs.push_back(lowers[row]);
    ys.push_back(counts[row] / (uppers[row] - lowers[row]));
    const bool is_last = row + 1 == counts.size();
    if (!is_last && uppers[row] >= lowers[row + 1]) continue;
    xs.push_back(uppers[row]);
    ys.push_back(is_last ? ys.back() : 0);
  }
  return from_stretches(args, stepped(x(), xs, ys), xs, ys, ys);
}

}  // namespace salvage::family
