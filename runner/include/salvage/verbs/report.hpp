#pragma once

#include <vector>

#include "salvage/context.hpp"
#include "salvage/format.hpp"

namespace salvage {

struct ReportRequest {
  std::string folder;
};

/// The paths of the files that were written.
struct ReportResult {
  std::string page{};
  std::vector<std::string> figures{};

  [[nodiscard]] std::string render(Format format) const;
};

/// Writes the report.html and the figures of a finished run folder again.
ReportResult report(const ReportRequest& request, const Context& context = {});

}  // namespace salvage
