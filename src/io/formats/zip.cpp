#include "io/formats/zip.hpp"

#include <fmt/core.h>
#include <unzip.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <memory>
#include <new>

#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
constexpr bool verifies_checksums = false;
#else
constexpr bool verifies_checksums = true;
#endif

/// minizip takes sizes of 32 bits.
constexpr std::size_t longest_piece = 1 << 30;

/// A string as the file that minizip reads or writes. It never grows, so no exception passes through C.
struct MemoryFile {
  std::string bytes;
  std::size_t at = 0;

  static MemoryFile& of(void* stream) { return *static_cast<MemoryFile*>(stream); }

  static uLong read(void* /*opaque*/, void* stream, void* target, uLong size) {
    auto& [bytes, at] = of(stream);
    size = bytes.copy(static_cast<char*>(target), size, at);
    at += size;
    return size;
  }

  static uLong write(void* /*opaque*/, void* stream, const void* source, uLong size) {
    auto& [bytes, at] = of(stream);
    size = std::string_view(static_cast<const char*>(source), size).copy(&bytes[at], bytes.size() - at);
    at += size;
    return size;
  }

  static long seek(void* /*opaque*/, void* stream, ZPOS64_T offset, int origin) {
    auto& [bytes, at] = of(stream);
    if (origin != ZLIB_FILEFUNC_SEEK_SET) offset += origin == ZLIB_FILEFUNC_SEEK_END ? bytes.size() : at;
    if (offset > bytes.size()) return -1;
    at = offset;
    return 0;
  }

  zlib_filefunc64_def functions() {
    const auto open = [](void* opaque, const void*, int) { return opaque; };
    const auto tell = [](void*, void* stream) -> ZPOS64_T { return of(stream).at; };
    const auto succeed = [](void*, void*) { return 0; };
    return {open, read, write, tell, seek, succeed, succeed, this};
  }
};

std::size_t size_of(const ZipMember& member) {
  std::size_t size = member.head.size();
  for (const std::string_view piece : member.pieces) size += piece.size();
  return size;
}

bool add_piece(zipFile archive, std::string_view piece) {
  for (std::size_t at = 0; at < piece.size(); at += longest_piece) {
    if (zipWriteInFileInZip(archive, &piece[at], std::min(piece.size() - at, longest_piece)) != ZIP_OK)
      return false;
  }
  return true;
}

bool add_member(zipFile archive, const ZipMember& member) {
  zip_fileinfo info{};
  info.tmz_date.tm_mday = 1;  // of January 1980
  return zipOpenNewFileInZip64(archive, member.name.c_str(), &info, nullptr, 0, nullptr, 0, nullptr, 0, 0,
                               static_cast<int>(size_of(member) >= UINT32_MAX)) == ZIP_OK &&
         add_piece(archive, member.head) &&
         std::ranges::all_of(member.pieces, [&](auto piece) { return add_piece(archive, piece); }) &&
         zipCloseFileInZip(archive) == ZIP_OK;
}

[[noreturn]] void damaged(const std::string& what) { throw InvalidInput("", "is damaged: " + what); }

void check_directory(int status) {
  if (status != UNZ_OK) damaged("its directory does not fit its contents");
}

/// It grows as it is read, since a damaged directory may promise any size.
std::string read_member(unzFile archive, const unz_file_info64& info) {
  if ((info.flag & 1) != 0 || (info.compression_method != 0 && info.compression_method != Z_DEFLATED))
    throw InvalidInput("", "is encrypted, or compressed in an unusual way. To repack it, use numpy.savez.");
  check_directory(unzOpenCurrentFile(archive));
  std::string contents;
  std::array<char, 1 << 16> buffer;
  for (int size = 0; (size = unzReadCurrentFile(archive, buffer.data(), buffer.size())) > 0;)
    contents.append(buffer.data(), size);
  if (contents.size() != info.uncompressed_size) damaged("a member cannot be unpacked");
  if (unzCloseCurrentFile(archive) != UNZ_OK && verifies_checksums) damaged("a checksum is wrong");
  return contents;
}

}  // namespace

std::string write_zip(const std::vector<ZipMember>& members) {
  constexpr std::size_t longest_records = 256;
  std::size_t room = longest_records;
  for (const ZipMember& member : members) room += longest_records + 2 * member.name.size() + size_of(member);
  MemoryFile file{std::string(room, '\0')};
  zlib_filefunc64_def functions = file.functions();
  zipFile archive = zipOpen2_64("", APPEND_STATUS_CREATE, nullptr, &functions);
  const bool added = std::ranges::all_of(members, [&](const auto& one) { return add_member(archive, one); });
  if (zipClose(archive, nullptr) != ZIP_OK || !added) throw std::bad_alloc();
  file.bytes.resize(file.at);
  return std::move(file.bytes);
}

std::map<std::string, std::string> read_zip(std::string bytes, double most_bytes) {
  constexpr std::size_t end_size = 22;
  if (!bytes.starts_with("PK\3\4"))
    throw InvalidInput("", bytes.empty() ? "is empty" : "is not an .npz file");
  if (bytes.size() < end_size || bytes.rfind("PK\5\6", bytes.size() - end_size) == std::string::npos)
    damaged("its end is missing");
  MemoryFile file{std::move(bytes)};
  zlib_filefunc64_def functions = file.functions();
  const std::unique_ptr<void, int (*)(unzFile)> archive(unzOpen2_64("", &functions), unzClose);
  std::map<std::string, std::string> members;
  double total = 0;
  for (int status = unzGoToFirstFile(archive.get()); status != UNZ_END_OF_LIST_OF_FILE;
       status = unzGoToNextFile(archive.get())) {
    check_directory(status);
    unz_file_info64 info{};
    std::string name(UINT16_MAX, '\0');
    check_directory(
        unzGetCurrentFileInfo64(archive.get(), &info, name.data(), name.size(), nullptr, 0, nullptr, 0));
    if ((total += static_cast<double>(info.uncompressed_size)) > most_bytes)
      throw InvalidInput("",
                         fmt::format("unpacks to more than the limit of {:.0f} MiB", most_bytes / 0x1p20));
    if (!members.emplace(name.substr(0, info.size_filename), read_member(archive.get(), info)).second)
      damaged("two of its members have the same name");
  }
  return members;
}

}  // namespace specvmm::io
