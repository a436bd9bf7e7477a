#include "runner/folder/file_names.hpp"

#include "runner/io/files.hpp"

namespace salvage {

// A plain name is kept, so that the copy of the suite finds its data.
std::string file_name::data(const std::string& written, size_t k, uint64_t format) {
  const bool is_ours = written == record || written == suite || written == results ||
                       written == superseded || written == report || written == figures ||
                       written == lock || (format > 1 && written == plan) ||
                       written.starts_with(checkpoint) || written.starts_with("data-file-") ||
                       written.ends_with(NewFile::suffix);
  return is_ours || written == "-" || written.find('/') != std::string::npos
             ? fmt::format("data-file-{}", k + 1)
             : written;
}

}  // namespace salvage
