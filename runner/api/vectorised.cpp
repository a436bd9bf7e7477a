#include <atomic>

#include "core/base/text.hpp"
#include "salvage/interpreter.hpp"

namespace salvage::front_end {
namespace {

// So many points of a call are evaluated again on their own, in each of its first few calls.
constexpr size_t points_again = 3, calls_checked = 3;

// Matrix products in single precision differ by less from one size to another.
constexpr double tolerance = 1e-4;

class Checked {
 public:
  Checked(BatchFunction::Evaluate evaluate, std::string name)
      : evaluate_(std::move(evaluate)), name_(std::move(name)) {}

  void operator()(const Batch& points, std::span<double> values) const {
    evaluate_unsquare(points, values);
    if (points.size() <= points_again || *checks_ >= calls_checked) return;
    // In a search the far points come last, where values are mere rounding.
    std::array<double, points_again> again{};
    evaluate_unsquare({points.dimension, points.coordinates.first(points_again * points.dimension),
                       points.replications.first(points_again)},
                      again);
    bool has_told = false;
    for (size_t j = 0; j < points_again; ++j) {
      has_told = has_told || std::isfinite(values[j]);
      if (!(std::abs(again[j] - values[j]) >
            tolerance * (1 + std::min(std::abs(values[j]), std::abs(again[j])))))
        continue;
      throw bad_input(
          fmt::format(
              "{} is not vectorised: at {} it gave {:.6g} among {} points, and {:.6g} among {}",
              name_, point_text(points[j]), values[j], points.size(), again[j], points_again),
          "each value must depend on its own point alone, and not on chance: sum over the "
          "coordinates or the data, never over the points");
    }
    if (has_told) ++*checks_;
  }

 private:
  void evaluate_unsquare(const Batch& points, std::span<double> values) const {
    const size_t count = points.size();
    if (count != points.dimension || count == 1) return evaluate_(points, values);
    std::vector<double> coordinates(points.coordinates.begin(), points.coordinates.end());
    coordinates.insert(coordinates.end(), points[0].begin(), points[0].end());
    std::vector<uint64_t> replications(points.replications.begin(), points.replications.end());
    replications.push_back(points.replications[0]);
    std::vector<double> more(count + 1, unknown);
    evaluate_({count, coordinates, replications}, more);
    std::copy_n(more.begin(), count, values.begin());
  }

  BatchFunction::Evaluate evaluate_;
  std::string name_;
  std::shared_ptr<std::atomic<size_t>> checks_ = std::make_shared<std::atomic<size_t>>(0);
};

}  // namespace

BatchFunction vectorised(BatchFunction::Evaluate evaluate, const std::string& name) {
  return {Checked(std::move(evaluate), name), true};
}

}  // namespace salvage::front_end
