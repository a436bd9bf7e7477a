#include "runner/table/rows.hpp"

#include "core/base/text.hpp"
#include "runner/table/fields.hpp"

namespace salvage {

Error Rows::missing(size_t column, std::string_view written) const {
  return error(fmt::format("{} is missing{}", excerpt(names[column]),
                           written.empty() ? "" : fmt::format(" ({})", excerpt(written))),
               "every row needs a value in each column that is used");
}

void Rows::name_columns(size_t columns) {
  has_header = !names.empty();
  for (size_t k = names.size(); k < columns; ++k) names.push_back(fmt::format("c{}", k + 1));
  for (std::string& name : names) {
    if (!name.empty() && is_digits(name.substr(0, 1)) && is_numeral(name))
      name.insert(0, "X");  // as R does
  }
}

}  // namespace salvage
