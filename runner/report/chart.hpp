#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// Okabe and Ito's colours, which stay apart for colour-blind readers. Each has a marker shape too.
enum class Ink { black, blue, vermilion, green, purple, orange, sky, grey };

struct Series {
  enum class Style {
    estimates,  ///< markers with their intervals, joined by a line
    markers,    ///< the same, not joined
    dots,       ///< many small ones
    curve,
    area,  ///< a curve, filled down to 0
    band,  ///< a curve, shaded over its intervals but not below 0
    dashed
  };
  struct Point {
    double x, y;
    double half_width = unknown;  ///< of its interval
    std::string tags{};           ///< attributes that say which result it shows, already escaped
  };

  std::string name;  ///< in the legend, unless it is empty
  Style style;
  Ink ink;
  std::vector<Point> points{};
  bool is_hollow = false;
};

/// In pixels.
inline constexpr double chart_width = 360;

/// The elements of a drawing, and its size in pixels.
struct Picture {
  double width = 0, height = 0;
  std::string body{};
};

/// A chart that fits a phone's screen at its own size.
struct Chart {
  struct Axis {
    std::string label;
    bool is_log = false;
    bool is_whole = false;                  ///< ticks only at whole numbers
    bool ticks_at_data = false;             ///< if there are few enough of them
    std::vector<double> includes{};         ///< values that it must reach, beside the data
    std::vector<std::string> categories{};  ///< of an x axis that has these at 1, 2, ...
  };

  std::string name;  ///< of its kind, in file names and for scripts
  std::string title;
  Axis x, y;
  std::vector<Series> series{};
  std::optional<double> reference{};  ///< a level to mark, such as 0
  std::string caption{};
  std::optional<Picture> picture{};  ///< one that is drawn already, in place of axes and series

  /// Drops the points that the axes cannot show, and series left empty. Returns whether any remain.
  bool prune();

  /// A whole SVG document, which can also stand inside HTML.
  [[nodiscard]] std::string svg() const;
};

/// Empty if there is nothing to draw.
inline std::string pruned_svg(Chart chart) { return chart.prune() ? chart.svg() : ""; }

/// Charts in rows of so many, as one document. Empty if there is nothing to draw.
std::string sheet_svg(std::vector<Chart> charts, size_t per_row, std::string_view title);

}  // namespace salvage
