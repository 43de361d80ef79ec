#include "io/formats/writers.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/formats/saved.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

// Its size depends on the degree, which is not known before the solve.
constexpr Writer npz_writer{
    ".npz", [](const Sampling&) { return 0.0; },
    [](AtomicFile& file, const Saved& saved, const Sampling&) { file.write(saved_bytes(saved)); }};

}  // namespace

Sampling Sampling::fitted(std::shared_ptr<const geometry::Region> region, std::size_t most) const {
  std::vector<int> counts;
  for (const std::vector<double>& axis : grid)
    counts.push_back(static_cast<int>(std::min(axis.size(), most)));
  if (!region->is_curved()) return {uniform_grid(region->bounds(), counts), fields, exact};
  return {fitted_grid(*region, counts), fields, exact, std::move(region)};
}

std::vector<Snapshot> states_of(const Saved& saved) {
  if (!saved.snapshots.empty()) return saved.snapshots;
  return {{number_in(saved.description.result, "time").value_or(0), saved.solution}};
}

const Writer& writer_for(const std::string& path, const std::string& option) {
  const std::string extension = extension_of(path);
  std::vector<std::string_view> known;
  for (const Writer* writer : {&csv_writer, &npz_writer, &vtr_writer, &vts_writer, &pvd_writer}) {
    if (writer->extension == extension) return *writer;
    known.push_back(writer->extension);
  }
  known.insert(known.end(), picture_extensions.begin(), picture_extensions.end());
  known.push_back(animation_extension);
  throw InvalidInput(option, fmt::format("the extension of '{}' names no format; end the name in {}", path,
                                         fmt::join(known, ", ")));
}

}  // namespace specvmm::io
