#include "core/language/row_groups.hpp"

#include <numeric>

#include "core/base/by_digest.hpp"

namespace salvage {
namespace {

// Each group is a loop of its own, which needs some rows to fill its lanes.
constexpr size_t most_loops = 8, least_rows_each = 32;

// The search for repeats gives up at so many kinds of row, to save its memory.
constexpr size_t most_kinds = 100'000;

// The groups, parted again by one more column, unless that makes too many.
std::optional<std::vector<RowGroup>> parted(const std::vector<RowGroup>& groups,
                                            const std::vector<double>& column, size_t most) {
  std::vector<RowGroup> parts;
  for (const RowGroup& group : groups) {
    std::map<double, size_t> places;
    for (const uint32_t row : group) {
      const auto [place, is_new] = places.try_emplace(column[row], parts.size());
      if (is_new && parts.size() == most) return std::nullopt;
      (is_new ? parts.emplace_back() : parts[place->second]).push_back(row);
    }
  }
  return parts;
}

}  // namespace

std::vector<double> without_repeats(RowGroup& group,
                                    const std::vector<const std::vector<double>*>& columns) {
  ByDigest<size_t> places;
  RowGroup kept;
  std::vector<double> counts;
  for (const uint32_t row : group) {
    Digest content;
    for (const std::vector<double>* column : columns) content.add((*column)[row] + 0.0);
    const size_t place = places.add(content, kept.size());
    if (place == kept.size()) {
      if (kept.size() > std::min(most_kinds, group.size() / 2)) return {};
      kept.push_back(row);
      counts.push_back(0);
    }
    ++counts[place];
  }
  group = std::move(kept);
  return counts;
}

std::vector<RowGroup> row_groups(const std::vector<const std::vector<double>*>& columns,
                                 size_t most_groups) {
  const size_t rows = columns[0]->size();
  std::vector<RowGroup> groups{RowGroup(rows)};
  std::iota(groups[0].begin(), groups[0].end(), 0U);
  std::optional<std::vector<RowGroup>> equal = groups;
  for (const std::vector<double>* column : columns) {
    if (equal) equal = parted(*equal, *column, most_groups);
  }
  if (equal) return *equal;
  const size_t most = std::min({most_loops, most_groups, 1 + rows / least_rows_each});
  for (const std::vector<double>* column : columns) {
    if (std::optional<std::vector<RowGroup>> parts = parted(groups, *column, most))
      groups = std::move(*parts);
  }
  return groups;
}

}  // namespace salvage
