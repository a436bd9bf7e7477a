#include "core/search/simplex.hpp"

namespace salvage {
namespace {

using Point = std::vector<double>;

class Simplex {
 public:
  Simplex(const std::function<double(const Point&)>& f, size_t budget) : f_(f), budget_(budget) {}

  Minimum evaluate(Point at) {
    if (budget_ > 0) --budget_;
    const double value = f_(at);
    return {std::move(at), std::isnan(value) ? infinity : value};
  }

  Minimum descend(const Minimum& start, const Point& steps, double scale) {
    corners_.assign(1, start);
    for (size_t i = 0; i < steps.size(); ++i) {
      if (steps[i] == 0) continue;
      Point corner = start.at;
      corner[i] += scale * steps[i];
      corners_.push_back(evaluate(corner));
    }
    while (true) {
      std::stable_sort(corners_.begin(), corners_.end(),
                       [](const Minimum& a, const Minimum& b) { return a.value < b.value; });
      if (spent() || has_collapsed(steps)) return corners_.front();
      step();
    }
  }

  [[nodiscard]] bool spent() const { return budget_ == 0; }

 private:
  static Point between(const Point& from, const Point& to, double share) {
    Point point = from;
    for (size_t i = 0; i < point.size(); ++i) point[i] += share * (to[i] - from[i]);
    return point;
  }

  [[nodiscard]] bool has_collapsed(const Point& steps) const {
    if (!(corners_.back().value - corners_.front().value > 1e-12)) return true;
    for (size_t i = 0; i < steps.size(); ++i) {
      if (std::abs(corners_.back().at[i] - corners_.front().at[i]) > 1e-10 * std::abs(steps[i]))
        return false;
    }
    return true;
  }

  // With Gao and Han's coefficients, which hold up in many dimensions.
  void step() {
    const size_t others = corners_.size() - 1;
    const double d = std::max(2.0, real(others));
    Point centre = corners_[0].at;
    for (size_t k = 1; k < others; ++k) centre = between(centre, corners_[k].at, 1 / real(k + 1));
    Minimum& worst = corners_.back();
    const auto along = [&](double share) { return evaluate(between(centre, worst.at, share)); };
    const Minimum reflected = along(-1);
    if (reflected.value < corners_[0].value) {
      const Minimum expanded = along(-1 - 2 / d);
      worst = expanded.value < reflected.value ? expanded : reflected;
    } else if (reflected.value < corners_[others - 1].value) {
      worst = reflected;
    } else if (const Minimum contracted =
                   along((reflected.value < worst.value ? -1 : 1) * (0.75 - 0.5 / d));
               contracted.value < std::min(worst.value, reflected.value)) {
      worst = contracted;
    } else {
      for (size_t k = 1; k <= others; ++k) {
        corners_[k] = evaluate(between(corners_[0].at, corners_[k].at, 1 - 1 / d));
      }
    }
  }

  const std::function<double(const Point&)>& f_;
  size_t budget_;
  std::vector<Minimum> corners_;
};

}  // namespace

Minimum local_minimum(const std::function<double(const Point&)>& f, const Point& start,
                      const Point& steps, size_t budget) {
  Simplex simplex(f, budget);
  Minimum best = simplex.evaluate(start);
  double scale = 1;
  for (int idle = 0; idle < 2 && !simplex.spent(); scale = scale > 0 ? -0.1 : 0.3) {
    const Minimum found = simplex.descend(best, steps, scale);
    idle = found.value < best.value - 1e-10 ? 0 : idle + 1;
    best = found;
  }
  return best;
}

}  // namespace salvage
