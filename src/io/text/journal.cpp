#include "io/text/journal.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <utility>

#include "io/file.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

std::string line_for(std::string_view record) { return fmt::format("{:016x}\t{}", checksum(record), record); }

}  // namespace

std::uint64_t checksum(std::string_view bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return hash;
}

Journal::Journal(std::string path)
    : path_(std::move(path)),
      descriptor_(::open(path_.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail("write");
  // Some cluster file systems have no locks, and scans must still run there.
  is_ours_ = ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

Journal::~Journal() { ::close(descriptor_); }

std::vector<std::string> Journal::read() {
  std::ifstream file(path_, std::ios::binary);
  std::vector<std::string> records;
  for (std::string line; std::getline(file, line);) {
    ends_torn_ = file.eof();
    std::string record = line.substr(line.find('\t') + 1);
    if (line == line_for(record)) records.push_back(std::move(record));
  }
  if (!file.eof()) fail("read");
  return records;
}

void Journal::clear() {
  if (::ftruncate(descriptor_, 0) != 0) fail("write");
  ends_torn_ = false;
}

void Journal::append(const std::vector<std::string>& records) {
  std::string text = std::exchange(ends_torn_, true) ? "\n" : "";
  for (const std::string& record : records) text += line_for(record) + '\n';
  if (!write_all(descriptor_, text)) fail("write");
  ends_torn_ = false;
}

void Journal::sync() {
  if (::fsync(descriptor_) != 0 && errno != EINVAL) fail("write");
}

void Journal::fail(std::string_view action) const {
  throw FileError(fmt::format("cannot {} '{}': {}", action, path_, std::strerror(errno)));
}

}  // namespace specvmm::io
