#include "runner/io/json.hpp"

namespace salvage {

std::string json_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json json_rows(const Grid& grid) {
  Json rows = Json::array();
  for (const std::vector<Field>& fields : grid.rows) {
    Json& row = rows.emplace_back(Json::object());
    for (size_t k = 0; k < fields.size(); ++k) {
      std::visit([&](const auto& field) { row[grid.columns[k].name] = field; }, fields[k]);
    }
  }
  return rows;
}

std::string Grid::json() const { return json_text(json_rows(*this)); }

}  // namespace salvage
