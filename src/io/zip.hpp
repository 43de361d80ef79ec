/// ZIP archives without compression, which is what NumPy's .npz files are. Any size is allowed (ZIP64).
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "io/atomic_file.hpp"

namespace specvmm::io {

/// The same members always give the same bytes: no date is stored.
class ZipWriter {
 public:
  explicit ZipWriter(AtomicFile& file) : file_(file) {}

  /// The member's contents are the pieces, one after another.
  void add(const std::string& name, const std::vector<std::string_view>& pieces);
  /// Writes the directory.
  void finish();

 private:
  AtomicFile& file_;
  std::string directory_;
  std::uint64_t members_ = 0;
  std::uint64_t position_ = 0;
};

/// Each member's contents, as a part of `bytes`, with its checksum verified. Throws InvalidInput with a
/// reason that can follow a file's name: "is damaged: ...".
std::map<std::string, std::string_view> read_zip(std::string_view bytes);

}  // namespace specvmm::io
