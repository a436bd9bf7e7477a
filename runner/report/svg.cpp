#include "runner/report/svg.hpp"

#include "runner/report/markup.hpp"

namespace salvage {

std::string text_at(double x, double y, std::string_view anchor, std::string_view text,
                    std::string_view more) {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y,
                     anchor, more, xml_text(text));
}

std::string svg_document(double width, double height, std::string_view kind, std::string_view title,
                         std::string_view body) {
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {0} {1}\" width=\"{0}\" "
      "height=\"{1}\" role=\"img\" "
      "font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{2}\" "
      "data-chart=\"{3}\">\n<title>{4}</title>\n"
      "<rect width=\"{0}\" height=\"{1}\" fill=\"white\"/>\n{5}</svg>\n",
      width, height, font_size, kind, xml_text(title), body);
}

}  // namespace salvage
