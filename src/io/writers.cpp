#include "io/writers.hpp"

#include <fmt/format.h>

#include <array>
#include <cctype>

#include "io/csv_writer.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

constexpr std::array writers{
    Writer{".csv", csv_size, write_csv, write_csv_series},
};

}  // namespace

const Writer& writer_for(const std::string& path, const std::string& option) {
  std::string extension = std::filesystem::path(path).extension();
  for (char& letter : extension) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  std::vector<std::string_view> known;
  for (const Writer& writer : writers) {
    if (writer.extension == extension) return writer;
    known.push_back(writer.extension);
  }
  throw InvalidInput(option, fmt::format("the extension of '{}' names no format; end the name in {}", path,
                                         fmt::join(known, ", ")));
}

}  // namespace specvmm::io
