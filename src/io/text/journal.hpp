#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace specvmm::io {

/// FNV-1a, 64 bits.
std::uint64_t checksum(std::string_view bytes);

/// An append-only file of one-line records, each after its checksum and a tab, that survives a kill or a full
/// disk at any moment. It stays locked while it is open. Throws FileError.
class Journal {
 public:
  /// Creates the file if it is missing.
  explicit Journal(std::string path);
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal();

  /// False if another process has the file open; it must then be left alone.
  [[nodiscard]] bool is_ours() const { return is_ours_; }
  /// The records that are whole. Torn and damaged lines are passed over.
  std::vector<std::string> read();
  void clear();
  /// The records must have no line ends.
  void append(const std::vector<std::string>& records);
  /// Returns once the records are on the disk.
  void sync();

 private:
  [[noreturn]] void fail(std::string_view action) const;

  std::string path_;
  int descriptor_;
  bool is_ours_ = true;
  bool ends_torn_ = false;
};

}  // namespace specvmm::io
