#include "io/formats/zip.hpp"

#include <fmt/format.h>
#include <zlib.h>
#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <utility>
#include "io/text/encoding.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

// zlib does the checksums and the unpacking. The records around them are read here, since libzip would load a
// cryptography library at every start, and minizip 1.1 misreads the ZIP64 fields that saved solutions have.

using std::uint64_t;

constexpr std::string_view member_mark = "PK\3\4";
constexpr std::string_view entry_mark = "PK\1\2";
constexpr std::string_view wide_end_mark = "PK\6\6";
constexpr std::string_view locator_mark = "PK\6\7";
constexpr std::string_view end_mark = "PK\5\6";
/// In a field of four bytes, this says that the value is among the ZIP64 fields.
constexpr uint64_t is_wide = 0xffffffff;

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
constexpr bool verifies_checksums = false;
#else
constexpr bool verifies_checksums = true;
#endif

uint64_t crc_of(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

/// A mark, then little-endian numbers, each given as its value and its width in bytes.
std::string packed(std::string_view mark, std::initializer_list<std::pair<uint64_t, int>> numbers) {
  std::string bytes(mark);
  for (const auto& [value, width] : numbers) {
    for (int k = 0; k < width; ++k) bytes += static_cast<char>(value >> (8 * k));
  }
  return bytes;
}

[[noreturn]] void damaged(const std::string& what = "its directory does not fit its contents") {
  throw InvalidInput("", "is damaged: " + what);
}

std::string_view part(std::string_view bytes, uint64_t start, uint64_t count) {
  if (start > bytes.size() || count > bytes.size() - start) damaged();
  return bytes.substr(start, count);
}

uint64_t number(std::string_view bytes, uint64_t start, int width) {
  return to_unsigned(part(bytes, start, width), false);
}

std::string_view find_directory(std::string_view bytes) {
  const std::size_t end =
      bytes.size() < 22 ? std::string_view::npos : bytes.rfind(end_mark, bytes.size() - 22);
  if (end == std::string_view::npos) damaged("its end is missing");
  if (end < 20 || part(bytes, end - 20, 4) != locator_mark)
    return part(bytes, number(bytes, end + 16, 4), number(bytes, end + 12, 4));
  const std::string_view record = part(bytes, number(bytes, end - 12, 8), 56);
  return part(bytes, number(record, 48, 8), number(record, 40, 8));
}

/// An entry's size, stored size and position.
std::array<uint64_t, 3> extents(std::string_view entry, std::string_view extra) {
  std::array values{number(entry, 24, 4), number(entry, 20, 4), number(entry, 42, 4)};
  while (extra.size() >= 4 && number(extra, 0, 2) != 1)
    extra.remove_prefix(part(extra, 0, 4 + number(extra, 2, 2)).size());
  uint64_t next = 4;
  for (uint64_t& value : values)
    value = value == is_wide ? number(extra, std::exchange(next, next + 8), 8) : value;
  return values;
}

/// The result grows as it comes, since a damaged directory may promise any size.
std::string inflated(std::string_view stored, uint64_t size) {
  z_stream stream{};
  if (inflateInit2(&stream, -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ending(&stream, inflateEnd);
  std::string contents;
  std::array<char, 1 << 16> buffer;
  for (int status = Z_OK; status == Z_OK && contents.size() <= size;) {
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(stored.data())) + stream.total_in;
    stream.avail_in = std::min<uint64_t>(stored.size() - stream.total_in, is_wide);
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = buffer.size();
    status = inflate(&stream, Z_NO_FLUSH);
    contents.append(buffer.data(), buffer.size() - stream.avail_out);
  }
  return contents;
}

}  // namespace

void ZipWriter::add(const std::string& name, const std::vector<std::string_view>& pieces) {
  uint64_t size = 0;
  uint64_t crc = 0;
  for (const std::string_view piece : pieces) {
    size += piece.size();
    crc = crc32_combine(crc, crc_of(piece), static_cast<z_off_t>(piece.size()));
  }
  // Version 4.5, no flags, compression or time, and 1 January 1980.
  const std::string common =
      packed("", {{45, 2}, {0, 6}, {0x21, 2}, {crc, 4}, {is_wide, 4}, {is_wide, 4}, {name.size(), 2}});
  directory_ += packed(entry_mark, {{45, 2}}) + common + packed("", {{28, 2}, {0, 6}, {0, 4}, {is_wide, 4}}) +
                packed(name, {{1, 2}, {24, 2}, {size, 8}, {size, 8}, {members_.size(), 8}});
  members_ += std::string(member_mark) + packed(common, {{20, 2}}) +
              packed(name, {{1, 2}, {16, 2}, {size, 8}, {size, 8}});
  for (const std::string_view piece : pieces) members_ += piece;
  ++count_;
}

std::string ZipWriter::finish() {
  const uint64_t start = members_.size();
  const uint64_t size = directory_.size();
  return std::move(members_) + directory_ +
         packed(wide_end_mark,
                {{44, 8}, {45, 2}, {45, 2}, {0, 8}, {count_, 8}, {count_, 8}, {size, 8}, {start, 8}}) +
         packed(locator_mark, {{0, 4}, {start + size, 8}, {1, 4}}) +
         packed(end_mark,
                {{0, 4}, {count_, 2}, {count_, 2}, {size, 4}, {std::min(start, is_wide), 4}, {0, 2}});
}

std::map<std::string, std::string> read_zip(std::string_view bytes, double most_bytes) {
  if (!bytes.starts_with(member_mark))
    throw InvalidInput("", bytes.empty() ? "is empty" : "is not an .npz file");
  std::map<std::string, std::string> members;
  double total = 0;
  for (std::string_view entry = find_directory(bytes); !entry.empty();) {
    const std::string_view name = part(entry, 46, number(entry, 28, 2));
    const std::string_view extra = part(entry, 46 + name.size(), number(entry, 30, 2));
    const auto [size, stored_size, position] = extents(entry, extra);
    const std::string_view head = part(bytes, position, 30);
    if (!entry.starts_with(entry_mark) || !head.starts_with(member_mark)) damaged();
    const uint64_t method = number(entry, 10, 2);
    if (number(entry, 8, 2) % 2 != 0 || (method != 0 && method != Z_DEFLATED))
      throw InvalidInput("", "is encrypted, or compressed in an unusual way. To repack it, use numpy.savez.");
    if ((total += static_cast<double>(size)) > most_bytes)
      throw InvalidInput("",
                         fmt::format("unpacks to more than the limit of {:.0f} MiB", most_bytes / 0x1p20));
    const std::string_view stored =
        part(bytes, position + 30 + number(head, 26, 2) + number(head, 28, 2), stored_size);
    std::string contents = method == 0 ? std::string(stored) : inflated(stored, size);
    if (contents.size() != size) damaged("a member cannot be unpacked");
    if (crc_of(contents) != number(entry, 16, 4) && verifies_checksums) damaged("a checksum is wrong");
    if (!members.emplace(name, std::move(contents)).second) damaged("two of its members have the same name");
    entry.remove_prefix(part(entry, 0, 46 + name.size() + extra.size() + number(entry, 32, 2)).size());
  }
  return members;
}

}  // namespace specvmm::io
