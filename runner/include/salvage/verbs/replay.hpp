#pragma once

#include <optional>

#include "salvage/context.hpp"
#include "salvage/draw_table.hpp"

namespace salvage {

struct ReplayRequest {
  std::string folder;
  std::uint64_t cell = 1, replication = 1;  ///< both count from 1
  std::optional<TextSink> sink{};           ///< with one, the result holds no rows
};

using ReplayResult = DrawTable;

/// Every proposal of one replication of a saved run.
ReplayResult replay(const ReplayRequest& request, const Context& context = {});

}  // namespace salvage
