/// ZIP archives in memory, which is what NumPy's .npz files are. Any size is allowed (ZIP64).
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace specvmm::io {

/// Its contents are `head`, and then the pieces, which must outlive it.
struct ZipMember {
  std::string name;
  std::string head;
  std::vector<std::string_view> pieces = {};
};

/// Without compression. The same members always give the same bytes: no date is stored.
std::string write_zip(const std::vector<ZipMember>& members);

/// Each member's contents, inflated and with its checksum verified. Throws InvalidInput, also if they are
/// over `most_bytes` in all, with a reason that can follow a file's name: "is damaged: ...".
std::map<std::string, std::string> read_zip(std::string bytes, double most_bytes);

}  // namespace specvmm::io
