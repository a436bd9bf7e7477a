#include "runner/report/corner_plot.hpp"

#include "core/base/text.hpp"
#include "core/summary/bins.hpp"
#include "runner/report/scale.hpp"
#include "runner/report/svg.hpp"

namespace salvage {
namespace {

constexpr size_t most_coordinates = 12;

// The dots of all the panels together, and of one.
constexpr size_t most_dots = 30'000, most_dots_each = 2000;

// In pixels. Two coordinates are as wide as any other chart.
constexpr double left = 62, top = 34, below = 46, right = 14, gap = 10, least_panel = 104,
                 plot_width = 284;

class CornerPlot {
 public:
  CornerPlot(const Points& points, const std::vector<std::string>& names)
      : points_(points),
        names_(names),
        count_(points.size() / names.size()),
        shown_(std::min(names.size(), most_coordinates)),
        pitch_(std::max(least_panel, plot_width / real(shown_))),
        side_(pitch_ - gap) {
    for (size_t i = 0; i < shown_; ++i) {
      std::vector<double> values;
      for (size_t j = 0; j < count_; ++j) values.push_back(at(j, i));
      const Bins& bins = bins_.emplace_back(values, real(count_));
      scales_.emplace_back(bins.start, bins.edge(bins.count), false, bins.is_whole, 4);
    }
  }

  Picture draw(const std::string& title) {
    const double width = left + pitch_ * real(shown_) - gap + right;
    out_ += text_at(width / 2, 20, "middle", title, R"( font-size="12.5" font-weight="bold")");
    for (size_t row = 0; row < shown_; ++row) {
      for (size_t column = 0; column <= row; ++column) {
        out_ += fmt::format(
            "<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"{:.1f}\" fill=\"none\" "
            "stroke=\"#bbb\"/>\n",
            x_of(column, -infinity), y_of(row, infinity), side_, side_);
        if (column < row) draw_dots(column, row);
      }
      draw_histogram(row);
      draw_x_axis(row);
      if (row > 0) draw_y_axis(row);
    }
    return {width, top + pitch_ * real(shown_) - gap + below, out_};
  }

  [[nodiscard]] size_t dots_each() const {
    return std::min({count_, most_dots_each, 2 * most_dots / (shown_ * (shown_ - 1))});
  }

 private:
  [[nodiscard]] double at(size_t draw, size_t coordinate) const {
    return points_[draw * names_.size() + coordinate];
  }
  [[nodiscard]] double x_of(size_t i, double value) const {
    return left + pitch_ * real(i) + side_ * scales_[i].share(value);
  }
  [[nodiscard]] double y_of(size_t i, double value) const {
    return top + pitch_ * real(i) + side_ * (1 - scales_[i].share(value));
  }
  [[nodiscard]] bool is_shown(size_t i, double value) const {
    return value >= bins_[i].start && value < bins_[i].edge(bins_[i].count);
  }

  void draw_dots(size_t column, size_t row) {
    std::string path;
    Stream stream(0, 0);
    // Whole numbers are spread over their cells, so that they do not hide each other.
    const auto spread = [&](size_t j, size_t i) {
      return at(j, i) + (bins_[i].is_whole ? 0.8 * (stream.uniform() - 0.5) : 0);
    };
    for (size_t j = 0; j < dots_each(); ++j) {
      if (!is_shown(column, at(j, column)) || !is_shown(row, at(j, row))) continue;
      const double x = x_of(column, spread(j, column));
      path += fmt::format("M{:.1f} {:.1f}h0", x, y_of(row, spread(j, row)));
    }
    out_ += fmt::format(
        "<path d=\"{}\" stroke=\"#0072B2\" stroke-width=\"1.3\" stroke-linecap=\"round\" "
        "stroke-opacity=\".7\" data-pair=\"{} {}\"/>\n",
        path, column + 1, row + 1);
  }

  void draw_histogram(size_t i) {
    const Bins& bins = bins_[i];
    std::vector<double> counts(bins.count);
    for (size_t j = 0; j < count_; ++j) {
      if (is_shown(i, at(j, i)))
        ++counts[std::min(static_cast<size_t>((at(j, i) - bins.start) / bins.width),
                          bins.count - 1)];
    }
    const double unit =
        0.92 * side_ / std::max(*std::max_element(counts.begin(), counts.end()), 1.0);
    const double floor = y_of(i, -infinity);
    std::string path = fmt::format("M{:.1f} {:.1f}", x_of(i, bins.start), floor);
    for (size_t k = 0; k < bins.count; ++k)
      path += fmt::format("V{:.1f}H{:.1f}", floor - unit * counts[k], x_of(i, bins.edge(k + 1)));
    out_ += fmt::format(
        "<path d=\"{}V{:.1f}\" stroke=\"#0072B2\" fill=\"#0072B2\" fill-opacity=\".16\"/>\n", path,
        floor);
  }

  void draw_x_axis(size_t i) {
    const double base = y_of(shown_ - 1, -infinity);
    double free_from = x_of(i, -infinity) - gap / 2;
    for (const Scale::Tick& tick : scales_[i].ticks) {
      const double x = x_of(i, tick.value);
      const double half = text_width(tick.label, font_size) / 2;
      out_ += fmt::format("<path d=\"M{:.1f} {:.1f}v4\" stroke=\"#555\" data-x-tick=\"{}\"/>\n", x,
                          base, tick.label);
      if (x - half < free_from || x + half > x_of(i, infinity) + gap / 2) continue;
      free_from = x + half + 5;
      out_ += text_at(x, base + 17, "middle", tick.label);
    }
    for (const std::string& line : fitted(names_[i], font_size, side_, 1))
      out_ += text_at(x_of(i, -infinity) + side_ / 2, base + 35, "middle", line);
  }

  void draw_y_axis(size_t i) {
    double free_below = y_of(i, -infinity);
    for (const Scale::Tick& tick : scales_[i].ticks) {
      const double y = y_of(i, tick.value);
      out_ += fmt::format("<path d=\"M{} {:.1f}h-4\" stroke=\"#555\" data-y-tick=\"{}\"/>\n", left,
                          y, tick.label);
      if (y > free_below || y < y_of(i, infinity) + 4 ||
          text_width(tick.label, font_size) > left - 22)
        continue;
      free_below = y - 15;
      out_ += text_at(left - 6, y + 4, "end", tick.label);
    }
    for (const std::string& line : fitted(names_[i], font_size, side_, 1))
      out_ += text_at(-(y_of(i, infinity) + side_ / 2), 12, "middle", line,
                      " transform=\"rotate(-90)\"");
  }

  const Points& points_;
  const std::vector<std::string>& names_;
  size_t count_, shown_;
  double pitch_, side_;
  std::vector<Bins> bins_;
  std::vector<Scale> scales_;
  std::string out_;
};

}  // namespace

Chart corner_chart(const Points& points, const std::vector<std::string>& coordinates) {
  Chart chart{"corner", "The accepted draws", {}, {}};
  if (points.empty()) return chart;
  CornerPlot plot(points, coordinates);
  chart.picture = plot.draw(chart.title);
  chart.caption = fmt::format("{}, of which {} are shown as dots.",
                              counted(points.size() / coordinates.size(), "draw"),
                              with_commas(plot.dots_each()));
  return chart;
}

}  // namespace salvage
