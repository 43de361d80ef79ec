#include "io/file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <utility>

#include "io/text/encoding.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

namespace fs = std::filesystem;

/// The names of the open temporary files, where a signal handler can read them.
std::array<std::atomic<const char*>, 256> temporaries;

std::atomic<const char*>* remember(const char* name) {
  for (auto& slot : temporaries) {
    const char* empty = nullptr;
    if (slot.compare_exchange_strong(empty, name)) return &slot;
  }
  return nullptr;
}

}  // namespace

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)) {
  find_target();
  struct stat old {};
  const bool exists = ::stat(target_.c_str(), &old) == 0;
  if (!exists && errno != ENOENT) fail(std::strerror(errno));
  if (exists && S_ISDIR(old.st_mode)) fail("it is a directory");
  if (exists && !S_ISREG(old.st_mode)) fail("it is not a regular file");
  if (exists && ::access(target_.c_str(), W_OK) != 0) fail(std::strerror(errno));
  open_temporary();
  // Some file systems have no permissions to keep, so a failure here is no error.
  if (exists) ::fchmod(descriptor_, old.st_mode & 0777);
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
  forget_temporary();
}

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(written);
  }
  return true;
}

void AtomicFile::write(std::string_view bytes) {
  if (!write_all(descriptor_, bytes)) fail(std::strerror(errno));
}

void AtomicFile::commit() {
  if (::fsync(descriptor_) != 0 && errno != EINVAL) fail(std::strerror(errno));
  if (::close(std::exchange(descriptor_, -1)) != 0) fail(std::strerror(errno));
  if (::rename(temporary_.c_str(), target_.c_str()) != 0) fail(std::strerror(errno));
  forget_temporary();
}

void AtomicFile::fail(std::string_view reason) const {
  throw FileError(fmt::format("cannot write '{}': {}", path_, reason));
}

void AtomicFile::find_target() {
  constexpr int most_links = 40;
  std::error_code error;
  fs::path path = path_;
  // Followed by hand, because the last link may point to a file that does not exist yet.
  for (int links = 0; fs::is_symlink(path, error); ++links) {
    if (links == most_links) fail(std::strerror(ELOOP));
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  const fs::path folder = path.has_parent_path() ? path.parent_path() : ".";
  target_ = fs::canonical(folder, error) / path.filename();
  if (error == std::errc::no_such_file_or_directory) {
    fail(fmt::format("the folder '{}' does not exist", folder.string()));
  }
  if (error) fail(error.message());
}

void AtomicFile::open_temporary() {
  static std::atomic<unsigned> serial;
  while (descriptor_ < 0) {
    temporary_ = target_.parent_path() / fmt::format(".specvmm-{}-{}.tmp", ::getpid(), serial++);
    slot_ = remember(temporary_.c_str());
    descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ >= 0) return;
    const int cause = errno;
    forget_temporary();
    if (cause != EEXIST) fail(std::strerror(cause));
  }
}

void AtomicFile::forget_temporary() {
  if (slot_ != nullptr) std::exchange(slot_, nullptr)->store(nullptr);
  temporary_.clear();
}

void remove_temporary_files() noexcept {
  for (const auto& slot : temporaries) {
    if (const char* name = slot.load()) ::unlink(name);
  }
}

void write_whole(const std::string& path, std::string_view text) {
  AtomicFile file(path);
  file.write(text);
  file.commit();
}

std::string read_file(const std::string& path, const std::string& option, std::size_t limit_in_mib) {
  const auto failure = [&] { return fmt::format("cannot read '{}': {}", path, std::strerror(errno)); };
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"));
  if (!file) throw InvalidInput(option, failure());
  std::string bytes;
  std::array<char, 1 << 16> buffer;
  while (std::feof(file.get()) == 0) {
    bytes.append(buffer.data(), std::fread(buffer.data(), 1, buffer.size(), file.get()));
    if (std::ferror(file.get()) != 0) {
      if (errno == EISDIR) throw InvalidInput(option, failure());
      throw FileError(failure());
    }
    if (bytes.size() > limit_in_mib << 20)
      throw InvalidInput(option, fmt::format("'{}' is larger than the limit of {} MiB", path, limit_in_mib));
  }
  return bytes;
}

std::string extension_of(const std::string& path) { return lower_case(fs::path(path).extension().string()); }

}  // namespace specvmm::io
