/// Files that are read whole, and written whole or not at all.
#pragma once

#include <atomic>
#include <filesystem>
#include <string>
#include <string_view>

namespace specvmm::io {

/// A file that is written whole or not at all: bytes go to a temporary file beside it, which commit()
/// renames. Symbolic links are followed, and a file that is replaced keeps its permissions. Throws FileError.
class AtomicFile {
 public:
  explicit AtomicFile(std::string path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  /// Removes the temporary file, unless committed.
  ~AtomicFile();

  /// The absolute path that commit() replaces, free of links.
  [[nodiscard]] const std::filesystem::path& target() const { return target_; }

  /// Where the bytes are until then, for another program to read or write.
  [[nodiscard]] const std::string& temporary() const { return temporary_; }

  /// Unbuffered, so pass large pieces.
  void write(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail(std::string_view reason) const;
  void find_target();
  void open_temporary();
  void forget_temporary();

  std::string path_;
  std::filesystem::path target_;
  std::string temporary_;
  std::atomic<const char*>* slot_ = nullptr;
  int descriptor_ = -1;
};

/// An array of numbers as it lies in memory.
template <class Numbers>
std::string_view bytes_of(const Numbers& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(numbers[0])};
}

/// Removes the temporary files of every unfinished AtomicFile. Made for a signal handler that ends the
/// process.
void remove_temporary_files() noexcept;

/// Writes to a file descriptor. False, with errno set, if not all of it arrived. A signal handler may call
/// it.
bool write_all(int descriptor, std::string_view bytes);

/// Writes a text through an AtomicFile.
void write_whole(const std::string& path, std::string_view text);

/// The whole of a file or a pipe. Throws InvalidInput for `option` if it cannot be opened or is over the
/// limit, and FileError if reading fails.
std::string read_file(const std::string& path, const std::string& option, std::size_t limit_in_mib);

/// In lower case, with the dot.
std::string extension_of(const std::string& path);

}  // namespace specvmm::io
