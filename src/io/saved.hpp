/// A solution as an .npz file, from which it comes back bit for bit. docs/files.md defines the format.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/atomic_file.hpp"
#include "io/description.hpp"

namespace specvmm::io {

struct Saved {
  /// For an evolution, its last state.
  Solution solution;
  Description description = {};
  /// In order of time. They are saved at the resolution of `solution`.
  std::vector<Snapshot> snapshots = {};
};

/// Writes the file whole or not at all. Throws FileError.
void save_solution(const std::string& path, const Saved& saved);
/// The same without the commit.
void write_saved(AtomicFile& file, const Saved& saved);

/// Throws InvalidInput for `option` if the file is missing, damaged, foreign or of a newer format.
Saved load_solution(const std::string& path, const std::string& option = "");
/// The same for a file's bytes. The reason of a refusal can follow the file's name.
Saved parse_saved(std::string_view bytes);

}  // namespace specvmm::io
