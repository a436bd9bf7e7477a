#include "runner/report/chart.hpp"

#include <set>

#include "runner/report/scale.hpp"
#include "runner/report/svg.hpp"

namespace salvage {
namespace {

using Style = Series::Style;

constexpr double plot_height = 190, title_size = 12.5, line_height = 16;

constexpr auto colours = std::to_array<std::string_view>(
    {"#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8a8a8a"});

// Each is centred on 0. In grey print the shapes tell the series apart.
constexpr auto shapes = std::to_array<std::string_view>(
    {"M-3-3h6v6h-6z", "M-3.4 0a3.4 3.4 0 1 0 6.8 0a3.4 3.4 0 1 0-6.8 0z", "M0-3.5l4 7h-8z",
     "M0-4.2l4.2 4.2l-4.2 4.2l-4.2-4.2z", "M0 3.5l4-7h-8z", "M-3.5-4l7 4l-7 4z", "M3.5-4l-7 4l7 4z",
     "M-3-3h6v6h-6z"});

std::string_view colour_of(const Series& series) {
  return colours.at(static_cast<size_t>(series.ink));
}

bool has_markers(const Series& series) {
  return series.style == Style::estimates || series.style == Style::markers;
}

std::string marker(const Series& series, double x, double y, const std::string& tags = "") {
  if (series.style == Style::dots) {
    return fmt::format(
        "<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"1.7\" fill=\"{}\" stroke=\"{}\" "
        "stroke-width=\".7\"/>\n",
        x, y, series.is_hollow ? "none" : colour_of(series), colour_of(series));
  }
  return fmt::format(
      "<path transform=\"translate({:.2f} {:.2f})\" d=\"{}\" fill=\"{}\" stroke=\"{}\"{}/>\n", x, y,
      shapes.at(static_cast<size_t>(series.ink)), series.is_hollow ? "white" : colour_of(series),
      colour_of(series), tags);
}

std::string stroke(const Series& series, const std::string& path) {
  return fmt::format("<path d=\"{}\" stroke=\"{}\" stroke-width=\"1.4\" fill=\"none\"{}/>\n", path,
                     colour_of(series),
                     series.style == Style::dashed ? " stroke-dasharray=\"5 3\"" : "");
}

Scale x_scale(const Chart& chart) {
  if (const std::vector<std::string>& names = chart.x.categories; !names.empty()) {
    Scale scale(0.5, real(names.size()) + 0.5, false, true, names.size());
    scale.ticks.clear();
    for (const std::string& name : names)
      scale.ticks.push_back({real(scale.ticks.size() + 1), name});
    return scale;
  }
  std::set<double> xs(chart.x.includes.begin(), chart.x.includes.end());
  for (const Series& series : chart.series) {
    for (const Series::Point& point : series.points) xs.insert(point.x);
  }
  Scale scale(*xs.begin(), *xs.rbegin(), chart.x.is_log, chart.x.is_whole, 6);
  if (chart.x.ticks_at_data && xs.size() <= 8) scale.set_ticks({xs.begin(), xs.end()});
  return scale;
}

Scale y_scale(const Chart& chart) {
  double least = chart.reference.value_or(infinity);
  double most = chart.reference.value_or(-infinity);
  for (const double y : chart.y.includes) {
    least = std::min(least, y);
    most = std::max(most, y);
  }
  for (const Series& series : chart.series) {
    for (const Series::Point& point : series.points) {
      const double reach = std::isfinite(point.half_width) ? point.half_width : 0;
      most = std::max(most, point.y + reach);
      if (series.style == Style::band) continue;
      // On a log axis an interval that reaches 0 runs off the bottom.
      least = std::min({least,
                        chart.y.is_log ? std::max(point.y - reach, point.y / 4) : point.y - reach,
                        series.style == Style::area ? 0 : least});
    }
  }
  return {least, most, chart.y.is_log, chart.y.is_whole, 6};
}

class Drawing {
 public:
  explicit Drawing(const Chart& chart) : chart_(chart), x_(x_scale(chart)), y_(y_scale(chart)) {
    for (const Scale::Tick& tick : y_.ticks)
      left_ = std::max(left_, 27 + text_width(tick.label, font_size));
  }

  Picture draw() {
    // Room for two lines, so that charts side by side line up.
    const std::vector<std::string> lines =
        fitted(chart_.title, title_size * 1.12, chart_width - 12, 2);
    for (size_t k = 0; k < lines.size(); ++k) {
      out_ +=
          text_at(chart_width / 2, top_ - 13 - line_height * real(lines.size() - 1 - k), "middle",
                  lines[k], fmt::format(R"( font-size="{}" font-weight="bold")", title_size));
    }
    draw_axes();
    const auto marked =
        static_cast<size_t>(std::count_if(chart_.series.begin(), chart_.series.end(), has_markers));
    double place = 0;
    for (const Series& series : chart_.series) {
      // Side by side, so that intervals at one x do not hide each other.
      const bool dodges = has_markers(series) && chart_.x.ticks_at_data;
      draw(series,
           dodges ? (place++ - real(marked - 1) / 2) * std::min(3.0, 16 / real(marked)) : 0);
    }
    const double height = draw_legend(bottom_ + 50);
    return {chart_width, height, out_};
  }

 private:
  [[nodiscard]] double x_of(double value) const {
    return left_ + x_.share(value) * (right_ - left_);
  }
  [[nodiscard]] double y_of(double value) const { return bottom_ - y_.share(value) * plot_height; }

  void rule(double x1, double y1, double x2, double y2, std::string_view colour,
            const std::string& tags = "") {
    out_ += fmt::format(
        "<line x1=\"{:.2f}\" y1=\"{:.2f}\" x2=\"{:.2f}\" y2=\"{:.2f}\" stroke=\"{}\"{}/>\n", x1, y1,
        x2, y2, colour, tags);
  }

  void draw_axes() {
    double free_below = infinity;
    for (const Scale::Tick& tick : y_.ticks) {
      const double y = y_of(tick.value);
      if (y > free_below) continue;
      free_below = y - line_height;
      rule(left_ - 3, y, right_, y, "#e2e2e2", fmt::format(" data-y-tick=\"{}\"", tick.label));
      out_ += text_at(left_ - 6, y + 4, "end", tick.label);
    }
    double free_from = 0;
    for (const Scale::Tick& tick : x_.ticks) {
      const double x = x_of(tick.value);
      const double half = text_width(tick.label, font_size) / 2;
      rule(x, bottom_, x, bottom_ + 4, "#555", fmt::format(" data-x-tick=\"{}\"", tick.label));
      if (x - half < free_from || x + half > chart_width)
        continue;  // a label that would collide is left out
      free_from = x + half + 5;
      out_ += text_at(x, bottom_ + 18, "middle", tick.label);
    }
    if (chart_.reference)
      rule(left_, y_of(*chart_.reference), right_, y_of(*chart_.reference), "#555");
    out_ += fmt::format("<path d=\"M{:.1f} {}V{}H{}\" fill=\"none\" stroke=\"#555\"/>\n", left_,
                        top_, bottom_, right_);
    for (const std::string& line : fitted(chart_.x.label, font_size, right_ - left_, 1)) {
      out_ += text_at((left_ + right_) / 2, bottom_ + 34, "middle", line);
    }
    for (const std::string& line : fitted(chart_.y.label, font_size, plot_height + 10, 1)) {
      out_ += text_at(-(top_ + bottom_) / 2, 13, "middle", line, " transform=\"rotate(-90)\"");
    }
  }

  void shade(const Series& series) {
    std::string path;
    for (size_t k = 0, count = series.points.size(); k < 2 * count; ++k) {
      const Series::Point& point = series.points[k < count ? k : 2 * count - 1 - k];
      const double reach = std::isfinite(point.half_width) ? point.half_width : 0;
      path += fmt::format("{}{:.1f} {:.1f}", k == 0 ? 'M' : 'L', x_of(point.x),
                          y_of(std::max(point.y + (k < count ? reach : -reach), 0.0)));
    }
    out_ += fmt::format("<path d=\"{}z\" fill=\"{}\" fill-opacity=\".25\"/>\n", path,
                        colour_of(series));
  }

  void draw(const Series& series, double shift) {
    std::string path;
    for (const Series::Point& point : series.points) {
      path += fmt::format("{}{:.1f} {:.1f}", path.empty() ? 'M' : 'L', x_of(point.x) + shift,
                          y_of(point.y));
    }
    if (series.style == Style::area) {
      out_ += fmt::format("<path d=\"{}V{:.1f}H{:.1f}z\" fill=\"{}\" fill-opacity=\".16\"/>\n",
                          path, y_of(0), x_of(series.points[0].x), colour_of(series));
    }
    if (series.style == Style::band) shade(series);
    if (series.style != Style::dots && series.style != Style::markers) out_ += stroke(series, path);
    if (series.style != Style::dots && !has_markers(series)) return;
    for (const Series::Point& point : series.points) {
      const double x = x_of(point.x) + shift;
      if (point.half_width > 0)
        rule(x, y_of(point.y - point.half_width), x, y_of(point.y + point.half_width),
             colour_of(series));
      out_ += marker(series, x, y_of(point.y), point.tags);
    }
  }

  // Returns where it ends.
  double draw_legend(double y) {
    double x = 10;
    for (const Series& series : chart_.series) {
      for (const std::string& name : fitted(series.name, font_size, chart_width - 50, 1)) {
        const double width = 22 + text_width(name, font_size);
        if (x + width > chart_width - 4) {
          x = 10;
          y += line_height;
        }
        out_ += series.style == Style::dots || has_markers(series)
                    ? marker(series, x + 9, y)
                    : stroke(series, fmt::format("M{:.1f} {}h16", x, y));
        out_ += text_at(x + 20, y + 4, "start", name);
        x += width + 8;
      }
    }
    return y + 12;
  }

  const Chart& chart_;
  Scale x_, y_;
  double left_ = 40, right_ = chart_width - 12, top_ = 45, bottom_ = top_ + plot_height;
  std::string out_;
};

Picture picture_of(const Chart& chart) {
  return chart.picture ? *chart.picture : Drawing(chart).draw();
}

std::string document_of(const Chart& chart, const Picture& picture) {
  return svg_document(picture.width, picture.height, chart.name, chart.title, picture.body);
}

}  // namespace

bool Chart::prune() {
  const auto fits = [](double value, const Axis& axis) {
    return std::abs(value) < 1e300 && (!axis.is_log || value > 1e-300);
  };
  for (Series& one : series) {
    std::erase_if(one.points, [&](const Series::Point& point) {
      return !fits(point.x, x) || !fits(point.y, y);
    });
  }
  std::erase_if(series, [](const Series& one) { return one.points.empty(); });
  return picture || !series.empty();
}

std::string Chart::svg() const { return document_of(*this, picture_of(*this)); }

std::string sheet_svg(std::vector<Chart> charts, size_t per_row, std::string_view title) {
  Picture sheet;
  double x = 0;
  double y = 0;
  for (Chart& chart : charts) {
    if (!chart.prune()) continue;
    const Picture picture = picture_of(chart);
    if (x + picture.width > chart_width * real(per_row)) {
      x = 0;
      y = sheet.height;
    }
    sheet.body += fmt::format("<g transform=\"translate({} {})\">\n{}</g>\n", x, y,
                              document_of(chart, picture));
    sheet.width = std::max(sheet.width, x += picture.width);
    sheet.height = std::max(sheet.height, y + picture.height);
  }
  return sheet.body.empty() ? ""
                            : svg_document(sheet.width, sheet.height, "sheet", title, sheet.body);
}

}  // namespace salvage
