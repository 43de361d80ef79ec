#include "io/writers.hpp"

#include <fmt/format.h>

#include <array>

#include "io/csv_writer.hpp"
#include "io/encoding.hpp"
#include "io/saved.hpp"
#include "io/vtk_writer.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

/// It depends on the degree, which is not known before the solve.
double npz_size(const Sampling& /*sampling*/) { return 0; }

void write_npz(AtomicFile& file, const Solution& solution, const Sampling& sampling) {
  write_saved(file, {solution, sampling.description});
}

void write_npz_series(AtomicFile& file, std::span<const Frame> series, const Sampling& sampling) {
  Saved saved{sampling.last_state.value_or(series.back().solution), sampling.description};
  for (const Frame& frame : series) saved.snapshots.push_back({frame.t, frame.solution});
  write_saved(file, saved);
}

constexpr std::array writers{
    Writer{".csv", csv_size, write_csv, write_csv_series},
    Writer{".npz", npz_size, write_npz, write_npz_series},
    Writer{".vtr", vtr_size, write_vtr, nullptr},
    Writer{".vts", vtr_size, write_vts, nullptr},
    Writer{".pvd", vtr_size, write_pvd, write_pvd_series},
};

}  // namespace

std::string extension_of(const std::string& path) {
  return lower_case(std::filesystem::path(path).extension().string());
}

std::string series_path(const std::string& path) {
  return extension_of(path) == ".vtr" ? std::filesystem::path(path).replace_extension(".pvd").string() : path;
}

const Writer& writer_for(const std::string& path, const std::string& option) {
  const std::string extension = extension_of(path);
  std::vector<std::string_view> known;
  for (const Writer& writer : writers) {
    if (writer.extension == extension) return writer;
    known.push_back(writer.extension);
  }
  known.insert(known.end(), picture_extensions.begin(), picture_extensions.end());
  throw InvalidInput(option, fmt::format("the extension of '{}' names no format; end the name in {}", path,
                                         fmt::join(known, ", ")));
}

}  // namespace specvmm::io
