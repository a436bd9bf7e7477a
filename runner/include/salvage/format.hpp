#pragma once

namespace salvage {

/// How a result is rendered. `table` is text for people. Only a study's results have the last two.
enum class Format { table, csv, json, markdown, latex };

}  // namespace salvage
