#include "core/density/rounding.hpp"

#include "core/base/text.hpp"

namespace salvage {
namespace {

// The kernel has the same terms as the tape, but adds them in another order, with log M among them.
constexpr double reordering = 2;

// A bound for a cell is too loose to use if it is this many times that for its top.
constexpr double loosest = 4;

// The bound is some ten times the usual error. A bias of 1e-4 in w takes 1e8 draws to see.
constexpr double harmful = 1e-3;

}  // namespace

double kernel_rounding(Tape& log_size, std::span<const double> point) {
  log_size.range(point);
  const double error = reordering * log_size.rounding();
  return std::isfinite(error) ? error : 0;
}

double kernel_rounding(Tape& log_size, const Box& box) {
  log_size.range(box);
  return reordering * log_size.rounding();
}

double kernel_rounding(Tape& log_size, const Axis& cell, const Tape::Survey& survey) {
  if (rounding_allowance(loosest * kernel_rounding(log_size, survey.point)) == 0) return 0;
  std::array top{survey.point[0]};
  for (const double end : {cell.lower, cell.upper}) {
    if (log_size.value(std::array{end}) > log_size.value(top)) top = {end};
  }
  const double at_top = kernel_rounding(log_size, top);
  return std::min(kernel_rounding(log_size, Box{cell}), loosest * at_top);
}

double rounding_allowance(double error, double margin) {
  return error / reordering > margin + w_slack ? error : 0;
}

Expr summing_error(const Linear& sum) {
  std::vector<Expr> sizes{std::abs(sum.constant)};
  for (const auto& [value, coefficient] : sum.terms()) sizes.push_back(abs_of(coefficient * value));
  return 0x1p-52 * (2 + std::log2(real(sizes.size()))) * reduce(Op::add, sizes, 0);
}

std::string rounding_warning(double error, std::span<const double> point,
                             const std::vector<std::string>& names) {
  if (!(error > harmful)) return "";
  return fmt::format(
      "rounding may change log f by {:.2g} near {}, which can bias the draws, as large terms "
      "cancel "
      "in it; rewrite it so that it is near 0 at the mode, as 1e16*(cos(x) - 1) for 1e16*cos(x), "
      "or "
      "in a variable that is measured from there",
      error, point_text(point, names));
}

}  // namespace salvage
