#pragma once

namespace salvage {

/// How a result is rendered. `table` is text for people. Only a study's results have `markdown` and
/// `latex`. `html` is a piece of a page, with charts, of a study's results, of estimates or of a
/// bound. `npy` is NumPy's binary format, for draws.
enum class Format { table, csv, json, markdown, latex, html, npy };

}  // namespace salvage
