#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// Appends some bytes to its argument. Returns false at the end.
using ByteSource = std::function<bool(std::string&)>;

ByteSource source_of(std::string bytes);
/// Of a file, or of standard input for "-".
ByteSource file_source(const std::string& path);

/// The first bytes of a source, which still gives them afterwards.
std::string peek(ByteSource& source, size_t count);

/// What gzip has packed, unpacked. Other bytes stay as they are.
ByteSource unpacked(ByteSource source, const std::string& file_name);

}  // namespace salvage
