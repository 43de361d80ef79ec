#include "io/formats/saved.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "geometry/conjugate.hpp"
#include "io/file.hpp"
#include "io/formats/description.hpp"
#include "io/formats/saved_mesh.hpp"
#include "specvmm/errors.hpp"
#include "studies/solution_access.hpp"

namespace specvmm::io {
namespace {

constexpr std::int64_t format_version = 5;

/// The snapshots at the resolution of the last state.
std::vector<Snapshot> snapshots_to_save(const Saved& saved) {
  const geometry::Mesh& grid = SolutionAccess::field(saved.solution).mesh();
  const auto is_same = [](Bounds a, Bounds b) { return a.lower == b.lower && a.upper == b.upper; };
  if (!std::ranges::is_sorted(saved.snapshots, {}, &Snapshot::t))
    throw InvalidInput("", "the snapshots to save must be in order of time");
  std::vector<Snapshot> snapshots = saved.snapshots;
  for (auto& [t, solution] : snapshots) {
    if (!std::isfinite(t) || SolutionAccess::as_conjugate(solution) != nullptr ||
        !std::ranges::equal(solution.domain(), grid.region().bounds(), is_same) ||
        SolutionAccess::field(solution).mesh().is_curved() != grid.is_curved())
      throw InvalidInput("", fmt::format("the snapshot at t = {} is no state on the solution's box", t));
    const geometry::Field& field = SolutionAccess::field(solution);
    if (field.mesh().resolution() != grid.resolution()) solution = SolutionAccess::make(field.on(grid));
  }
  return snapshots;
}

void write_snapshots(ArrayWriter& out, const std::vector<Snapshot>& snapshots, NpyShape shape) {
  std::vector<double> times;
  std::vector<double> offsets;
  shape.insert(shape.begin(), snapshots.size());
  const std::string header = npy_header("f8", shape);
  std::vector<std::string_view> pieces{header};
  for (const auto& [t, solution] : snapshots) {
    const geometry::Field& field = SolutionAccess::field(solution);
    times.push_back(t);
    offsets.push_back(field.offset());
    pieces.push_back(bytes_of(field.values()));
  }
  out.list("snapshot_times", times);
  out.list("snapshot_offsets", offsets);
  out.add("snapshot_values.npy", pieces);
}

void check_version(const ArrayReader& in) {
  const std::string name = "specvmm_format";
  if (!in.has(name)) throw InvalidInput("", "is not a saved solution: it has no array '" + name + "'");
  const double version = in.numbers(name, {}).front();
  if (version > format_version) {
    throw InvalidInput("", fmt::format("has format version {}, but this specvmm reads only up to {}. Use a "
                                       "newer specvmm.",
                                       version, format_version));
  }
  if (version < 1 || version != std::floor(version)) damaged_member(name, "holds no version");
}

Solution to_solution(const geometry::Mesh& grid, const double* values, double offset) {
  return SolutionAccess::make({grid, Vector(values, values + grid.full().size()), offset});
}

std::vector<Snapshot> read_snapshots(const ArrayReader& in, const geometry::Mesh& grid, NpyShape shape) {
  if (!in.has("snapshot_times") && !in.has("snapshot_offsets") && !in.has("snapshot_values")) return {};
  const std::size_t count = in.rows("snapshot_times");
  shape.insert(shape.begin(), count);
  const std::vector<double> times = in.numbers("snapshot_times", {count});
  const std::vector<double> offsets = in.numbers("snapshot_offsets", {count});
  const std::vector<double> values = in.numbers("snapshot_values", shape);
  if (!std::ranges::is_sorted(times)) damaged_member("snapshot_times", "is out of order");
  std::vector<Snapshot> snapshots;
  for (std::size_t k = 0; k < count; ++k)
    snapshots.push_back({times[k], to_solution(grid, &values[k * grid.full().size()], offsets[k])});
  return snapshots;
}

Saved read_saved(const ArrayReader& in) {
  check_version(in);
  const bool is_conjugate = in.has("conjugate_values");
  const std::string values = is_conjugate ? "conjugate_values" : "values";
  const NpyShape shape = in.shape(values);
  const geometry::Mesh grid = read_grid(in, values);
  const Solution stored =
      to_solution(grid, in.numbers(values, shape).data(), in.numbers("offset", {}).front());
  std::bitset<3> periodic;
  for (std::size_t a = 0; a < shape.size() && in.has("periodic"); ++a)
    periodic[a] = in.numbers("periodic", {shape.size()})[a] != 0;
  return {is_conjugate
              ? SolutionAccess::conjugate(stored, read_box(in, "solution_domain", shape.size()), periodic)
              : stored,
          {in.texts("command", {}).front(), in.table("problem"), in.table("result")},
          read_snapshots(in, grid, shape)};
}

}  // namespace

std::string saved_bytes(const Saved& saved) {
  const std::vector<Snapshot> snapshots = snapshots_to_save(saved);
  const geometry::Field& field = SolutionAccess::field(saved.solution);
  NpyShape shape;
  for (const int degree : saved.solution.degree()) shape.push_back(degree + 1);
  ArrayWriter out;
  const geometry::Conjugate* conjugate = SolutionAccess::as_conjugate(saved.solution);
  const bool lists_periodic = conjugate != nullptr && (shape.size() == 1 || conjugate->periodic().any());
  const std::int64_t version = lists_periodic ? 5 : version_for(field.mesh());
  out.add("specvmm_format.npy", {npy_header("i8", {}), bytes_of(std::array{version})});
  out.texts("command", {}, {saved.description.command});
  out.table("problem", saved.description.problem);
  out.table("result", saved.description.result);
  write_axes(out, field.mesh(), version);
  out.numbers("offset", {}, std::array{field.offset()});
  // Another name, so that no reader takes the one function for the other.
  out.numbers(conjugate != nullptr ? "conjugate_values" : "values", shape, field.values());
  if (conjugate != nullptr) write_box(out, "solution_domain", saved.solution.domain());
  if (lists_periodic) {
    std::vector<double> flags;
    for (std::size_t a = 0; a < shape.size(); ++a) flags.push_back(conjugate->periodic()[a] ? 1 : 0);
    out.numbers("periodic", {flags.size()}, flags);
  }
  if (!snapshots.empty()) write_snapshots(out, snapshots, shape);
  return out.finish();
}

Saved parse_saved(std::string_view bytes, const std::string& name) {
  try {
    return read_saved(ArrayReader(bytes));
  } catch (const InvalidInput& error) {
    throw InvalidInput("", fmt::format("'{}' {}", name, error.reason()));
  }
}

}  // namespace specvmm::io

namespace specvmm {

void save(const std::string& path, const Saved& saved) { io::write_whole(path, io::saved_bytes(saved)); }

Saved load(const std::string& path) {
  return io::parse_saved(io::read_file(path, "", static_cast<std::size_t>(io::most_saved_bytes()) >> 20),
                         path);
}

}  // namespace specvmm
