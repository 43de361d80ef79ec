#include "io/zip.hpp"

#include <algorithm>
#include <array>

#include "io/encoding.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

using std::uint64_t;

constexpr std::string_view member_mark = "PK\3\4";
constexpr std::string_view entry_mark = "PK\1\2";
constexpr std::string_view end_mark = "PK\5\6";
constexpr std::string_view wide_end_mark = "PK\6\6";
constexpr std::string_view locator_mark = "PK\6\7";
constexpr uint64_t end_size = 22;
constexpr uint64_t locator_size = 20;
/// In a field of four bytes, this says that the value is among the ZIP64 fields.
constexpr uint64_t is_wide = 0xffffffff;
constexpr uint64_t wide_tag = 1;
constexpr uint64_t zip_version = 45;
constexpr uint64_t first_day = 0x21;  // 1 January 1980

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
constexpr bool verifies_checksums = false;
#else
constexpr bool verifies_checksums = true;
#endif

std::uint32_t crc32(std::uint32_t crc, std::string_view bytes) {
  static constexpr auto table = [] {
    std::array<std::uint32_t, 256> remainders{};
    for (std::uint32_t byte = 0; byte < remainders.size(); ++byte) {
      std::uint32_t value = byte;
      for (int bit = 0; bit < 8; ++bit) value = (value >> 1) ^ ((value & 1) * 0xedb88320);
      remainders[byte] = value;
    }
    return remainders;
  }();
  crc = ~crc;
  for (const unsigned char byte : bytes) crc = table[(crc ^ byte) & 0xff] ^ (crc >> 8);
  return ~crc;
}

/// Little-endian numbers, each given as its value and its width in bytes.
std::string packed(std::initializer_list<std::pair<uint64_t, int>> numbers) {
  std::string bytes;
  for (const auto& [value, width] : numbers) {
    for (int k = 0; k < width; ++k) bytes += static_cast<char>(value >> (8 * k));
  }
  return bytes;
}

[[noreturn]] void damaged(const std::string& what) { throw InvalidInput("", "is damaged: " + what); }

/// Reads from the front of some bytes, and never past their end.
class Cursor {
 public:
  Cursor(std::string_view bytes, uint64_t start) : rest_(bytes) { take(start); }

  [[nodiscard]] bool is_done() const { return rest_.empty(); }
  std::string_view take(uint64_t count) {
    if (count > rest_.size()) damaged("its directory does not fit its contents");
    const std::string_view front = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return front;
  }
  uint64_t number(int width) { return to_unsigned(take(width), false); }
  void expect(std::string_view mark) {
    if (take(mark.size()) != mark) damaged("its directory does not fit its contents");
  }

 private:
  std::string_view rest_;
};

std::string_view find_directory(std::string_view bytes) {
  const std::size_t end =
      bytes.size() < end_size ? std::string_view::npos : bytes.rfind(end_mark, bytes.size() - end_size);
  if (end == std::string_view::npos) damaged("its end is missing");
  Cursor record(bytes, end + 12);
  int width = 4;
  if (end >= locator_size && bytes.substr(end - locator_size).starts_with(locator_mark)) {
    record = Cursor(bytes, Cursor(bytes, end - 12).number(8));
    record.expect(wide_end_mark);
    record.take(36);
    width = 8;
  }
  const uint64_t size = record.number(width);
  return Cursor(bytes, record.number(width)).take(size);
}

struct Entry {
  std::string_view name;
  bool is_plain = false;
  uint64_t crc = 0;
  uint64_t stored_size = 0;
  uint64_t size = 0;
  uint64_t position = 0;
};

Entry read_entry(Cursor& directory) {
  Entry entry;
  directory.expect(entry_mark);
  directory.take(4);
  const bool is_encrypted = (directory.number(2) & 1) != 0;
  entry.is_plain = directory.number(2) == 0 && !is_encrypted;
  directory.take(4);
  entry.crc = directory.number(4);
  entry.stored_size = directory.number(4);
  entry.size = directory.number(4);
  const uint64_t name_size = directory.number(2);
  const uint64_t extra_size = directory.number(2);
  const uint64_t comment_size = directory.number(2);
  directory.take(8);
  entry.position = directory.number(4);
  entry.name = directory.take(name_size);
  for (Cursor extra(directory.take(extra_size), 0); !extra.is_done();) {
    const uint64_t tag = extra.number(2);
    Cursor field(extra.take(extra.number(2)), 0);
    for (uint64_t* value : {&entry.size, &entry.stored_size, &entry.position}) {
      if (tag == wide_tag && *value == is_wide) *value = field.number(8);
    }
  }
  directory.take(comment_size);
  return entry;
}

std::string_view contents(std::string_view bytes, const Entry& entry) {
  Cursor member(bytes, entry.position);
  member.expect(member_mark);
  member.take(22);
  const uint64_t name_size = member.number(2);
  const uint64_t extra_size = member.number(2);
  if (member.take(name_size) != entry.name) damaged("its directory does not fit its contents");
  member.take(extra_size);
  return member.take(entry.stored_size);
}

}  // namespace

void ZipWriter::add(const std::string& name, const std::vector<std::string_view>& pieces) {
  std::uint32_t crc = 0;
  uint64_t size = 0;
  for (const std::string_view piece : pieces) {
    crc = crc32(crc, piece);
    size += piece.size();
  }
  const std::string shared = packed(
      {{zip_version, 2}, {0, 6}, {first_day, 2}, {crc, 4}, {is_wide, 4}, {is_wide, 4}, {name.size(), 2}});
  const std::string header = std::string(member_mark) + shared + packed({{20, 2}}) + name +
                             packed({{wide_tag, 2}, {16, 2}, {size, 8}, {size, 8}});
  directory_ += std::string(entry_mark) + packed({{zip_version, 2}}) + shared +
                packed({{28, 2}, {0, 6}, {0, 4}, {is_wide, 4}}) + name +
                packed({{wide_tag, 2}, {24, 2}, {size, 8}, {size, 8}, {position_, 8}});
  file_.write(header);
  for (const std::string_view piece : pieces) file_.write(piece);
  position_ += header.size() + size;
  ++members_;
}

void ZipWriter::finish() {
  const uint64_t size = directory_.size();
  file_.write(
      directory_ + std::string(wide_end_mark) +
      packed({{44, 8}, {zip_version, 2}, {zip_version, 2}, {0, 8}}) +
      packed({{members_, 8}, {members_, 8}, {size, 8}, {position_, 8}}) + std::string(locator_mark) +
      packed({{0, 4}, {position_ + size, 8}, {1, 4}}) + std::string(end_mark) +
      packed({{0, 4}, {members_, 2}, {members_, 2}, {size, 4}, {std::min(position_, is_wide), 4}, {0, 2}}));
}

std::map<std::string, std::string_view> read_zip(std::string_view bytes) {
  if (!bytes.starts_with(member_mark))
    throw InvalidInput("", bytes.empty() ? "is empty" : "is not an .npz file");
  std::map<std::string, std::string_view> members;
  uint64_t total = 0;
  for (Cursor directory(find_directory(bytes), 0); !directory.is_done();) {
    const Entry entry = read_entry(directory);
    if (!entry.is_plain) {
      throw InvalidInput("",
                         "is compressed or encrypted, unlike the files that specvmm saves. "
                         "To repack one, use numpy.savez.");
    }
    const std::string_view member = contents(bytes, entry);
    total += member.size();
    if (total > bytes.size() || !members.emplace(entry.name, member).second) damaged("its members overlap");
    if (verifies_checksums && crc32(0, member) != entry.crc) damaged("a checksum is wrong");
  }
  return members;
}

}  // namespace specvmm::io
