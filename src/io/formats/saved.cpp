#include "io/formats/saved.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/memory.hpp"
#include "geometry/box.hpp"
#include "geometry/conjugate.hpp"
#include "geometry/curved.hpp"
#include "io/file.hpp"
#include "io/formats/description.hpp"
#include "io/formats/npy.hpp"
#include "io/formats/zip.hpp"
#include "specvmm/errors.hpp"
#include "studies/solution_access.hpp"

namespace specvmm::io {
namespace {

constexpr std::int64_t format_version = 5;
/// In place of a periodic axis's basis.
constexpr std::string_view fourier = "fourier";

/// The oldest that has this grid's axes.
std::int64_t version_for(const spectral::Grid& grid) {
  if (grid.dimension() > 1 && grid.axis(1).spec().role == spectral::Role::angle) return 4;
  if (grid.dimension() == 1 || grid.has(spectral::End::periodic)) return 3;
  const auto is_sine = [](const spectral::AxisSpec& axis) {
    return axis.map == spectral::AxisMap{axis.map.q};
  };
  return std::ranges::all_of(grid.resolution(), is_sine) ? 1 : 2;
}
constexpr std::size_t highest_degree = 4096;

/// Loading holds the arrays' bytes, their numbers and the solutions at once.
double most_saved_bytes() { return usable_memory() / 3; }

class ArrayWriter : public ZipWriter {
 public:
  void numbers(const std::string& name, const NpyShape& shape, ConstSpan values) {
    add(name + ".npy", {npy_header("f8", shape), bytes_of(values)});
  }
  void list(const std::string& name, const std::vector<double>& values) {
    numbers(name, {values.size()}, values);
  }
  void texts(const std::string& name, const NpyShape& shape, const std::vector<std::string>& values) {
    add(name + ".npy", {npy_texts(values, shape)});
  }
  void table(const std::string& name, const Texts& rows) {
    std::vector<std::string> cells;
    for (const auto& [key, text] : rows) cells.insert(cells.end(), {key, text});
    texts(name, {rows.size(), 2}, cells);
  }
};

void write_box(ArrayWriter& out, const std::string& name, const std::vector<Bounds>& box) {
  std::vector<double> bounds;
  for (const auto& [lower, upper] : box) bounds.insert(bounds.end(), {lower, upper});
  out.numbers(name, {box.size(), 2}, bounds);
}

/// The chart's terms are rows of p, q and the real and imaginary parts of the coefficient of ζᵖ conj(ζ)^q.
void write_shape(ArrayWriter& out, const geometry::Mesh& grid) {
  const geometry::Curved::Shape& shape = as_curved(grid.region()).shape();
  std::vector<double> terms;
  for (const auto& [power, ahead, behind] : shape.plane->layers()) {
    for (int k = 1 - static_cast<int>(std::max<std::size_t>(behind.size(), 1)); k < std::ssize(ahead); ++k) {
      const geometry::Complex term = k < 0 ? behind[-k] : ahead[k];
      if (term != 0.0)
        terms.insert(terms.end(),
                     {1.0 * power + std::max(k, 0), 1.0 * power + std::max(-k, 0), term.real(), term.imag()});
    }
  }
  out.texts("shape", {}, {shape.is_ball ? "ball" : "disc"});
  out.numbers("hole", {}, std::array{shape.hole});
  out.numbers("chart", {terms.size() / 4, 4}, terms);
  out.numbers("chart_error", {}, std::array{shape.plane->error()});
  const NpyShape extents(grid.full().extent.begin(), grid.full().extent.begin() + grid.dimension());
  const std::vector<Vector> points = grid.region().points(grid.positions());
  for (int a = 0; a < grid.dimension(); ++a) out.numbers({"xyz"[a]}, extents, points[a]);
}

void write_axes(ArrayWriter& out, const geometry::Mesh& grid, std::int64_t version) {
  std::vector<double> maps;
  std::vector<double> powers;
  std::vector<double> foci;
  std::vector<std::string> bases;
  for (int a = 0; a < grid.dimension(); ++a) {
    const spectral::AxisMap& map = grid.axis(a).spec().map;
    maps.push_back(map.q);
    powers.insert(powers.end(), map.power.begin(), map.power.end());
    foci.insert(foci.end(), {map.focus, map.width});
    bases.push_back(grid.axis(a).is_periodic() ? std::string(fourier) : name_of(grid.axis(a).spec().basis));
    if (!grid.is_curved())
      out.list({"xyz"[a]}, geometry::Box(grid.region().bounds()).lines(grid.positions())[a]);
  }
  if (grid.is_curved()) write_shape(out, grid);
  write_box(out, "domain", grid.region().bounds());
  out.texts("basis", {bases.size()}, bases);
  out.list("map", maps);
  if (version == 1) return;
  out.numbers("power", {maps.size(), 2}, powers);
  out.numbers("focus", {maps.size(), 2}, foci);
  if (!grid.axis(0).spec().breaks.empty()) out.list("breaks", grid.axis(0).spec().breaks);
}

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

[[noreturn]] void damaged_member(const std::string& name, std::string_view fault) {
  throw InvalidInput("", fmt::format("is damaged: the array '{}' {}", name, fault));
}

/// The arrays of a file, each checked as it is asked for.
class ArrayReader {
 public:
  explicit ArrayReader(std::string_view bytes) : members_(read_zip(bytes, most_saved_bytes())) {}

  [[nodiscard]] bool has(const std::string& name) const { return members_.contains(name + ".npy"); }
  [[nodiscard]] NpyShape shape(const std::string& name) const { return read(name, &NpyArray::shape); }
  [[nodiscard]] std::size_t rows(const std::string& name) const {
    const NpyShape extents = shape(name);
    return extents.empty() ? 0 : extents.front();
  }
  [[nodiscard]] std::vector<double> numbers(const std::string& name, const NpyShape& extents) const {
    check_shape(name, extents);
    std::vector<double> values = read(name, &NpyArray::numbers);
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
      damaged_member(name, "has a number that is not finite");
    return values;
  }
  [[nodiscard]] std::vector<std::string> texts(const std::string& name, const NpyShape& extents) const {
    check_shape(name, extents);
    return read(name, &NpyArray::texts);
  }
  [[nodiscard]] Texts table(const std::string& name) const {
    const std::vector<std::string> cells = texts(name, {rows(name), 2});
    Texts entries;
    for (std::size_t k = 0; k < cells.size(); k += 2) entries[cells[k]] = cells[k + 1];
    return entries;
  }

 private:
  template <class Part>
  std::decay_t<std::invoke_result_t<Part, NpyArray>> read(const std::string& name, Part part) const {
    if (!has(name)) damaged_member(name, "is missing");
    try {
      return (NpyArray(members_.at(name + ".npy")).*part)();
    } catch (const InvalidInput& error) {
      damaged_member(name, "cannot be read: " + error.reason());
    }
  }
  void check_shape(const std::string& name, const NpyShape& extents) const {
    if (shape(name) == extents) return;
    damaged_member(name, fmt::format("has the shape ({}), not ({})", fmt::join(shape(name), ", "),
                                     fmt::join(extents, ", ")));
  }

  std::map<std::string, std::string> members_;
};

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

std::vector<Bounds> read_box(const ArrayReader& in, const std::string& name, std::size_t dimension) {
  const std::vector<double> bounds = in.numbers(name, {dimension, 2});
  std::vector<Bounds> box;
  for (std::size_t a = 0; a < dimension; ++a) {
    const auto [lower, upper] = box.emplace_back(Bounds{bounds[2 * a], bounds[2 * a + 1]});
    if (lower >= upper || !std::isnormal(upper - lower)) damaged_member(name, "is not a box");
  }
  return box;
}

spectral::AxisMap read_map(const ArrayReader& in, std::size_t dimension, std::size_t axis) {
  spectral::AxisMap map{in.numbers("map", {dimension})[axis]};
  if (map.q != 0 && (map.q < 1e-100 || map.q >= std::numbers::pi / 2))
    damaged_member("map", "is out of range");
  if (in.numbers("specvmm_format", {}).front() == 1) return map;
  for (const int end : {0, 1}) {
    const double power = in.numbers("power", {dimension, 2})[2 * axis + end];
    if (power != 1 && ((power != 2 && power != 3) || map.q != 0 || in.has("conjugate_values")))
      damaged_member("power", "is out of range");
    map.power[end] = static_cast<int>(power);
  }
  const std::vector<double> foci = in.numbers("focus", {dimension, 2});
  map.focus = foci[2 * axis];
  map.width = foci[2 * axis + 1];
  const bool may_focus =
      map.q == 0 && !map.is_graded() && std::abs(map.focus) < 1 && map.width > 1e-12 && map.width < 1e3;
  if ((map.focus != 0 || map.width != 0) && !may_focus) damaged_member("focus", "is out of range");
  return map;
}

std::vector<double> read_breaks(const ArrayReader& in) {
  std::vector<double> breaks = in.numbers("breaks", {in.rows("breaks")});
  const auto is_too_close = [](double a, double b) { return !(b - a > 1e-15); };
  if (breaks.size() < 2 || breaks.front() != -1 || breaks.back() != 1 ||
      std::ranges::adjacent_find(breaks, is_too_close) != breaks.end())
    damaged_member("breaks", "does not rise from -1 to 1");
  return breaks;
}

std::shared_ptr<const geometry::PlaneMap> read_chart(const ArrayReader& in) {
  constexpr std::size_t most_layers = 4;
  const std::vector<double> terms = in.numbers("chart", {in.rows("chart"), 4});
  std::vector<geometry::Layer> layers;
  for (std::size_t row = 0; row < terms.size(); row += 4) {
    const auto [least, most] = std::minmax(terms[row], terms[row + 1]);
    if (least < 0 || most > highest_degree || least != std::floor(least) || most != std::floor(most))
      damaged_member("chart", "has a power that is out of range");
    if (layers.empty() || layers.back().power != least) layers.push_back({static_cast<int>(least)});
    if (layers.size() > most_layers) damaged_member("chart", "is out of order");
    std::vector<geometry::Complex>& series = terms[row] == most ? layers.back().ahead : layers.back().behind;
    const auto k = static_cast<std::size_t>(most - least);
    series.resize(std::max(series.size(), k + 1));
    series[k] = {terms[row + 2], terms[row + 3]};
  }
  auto plane = std::make_shared<const geometry::PlaneMap>(std::move(layers),
                                                          std::abs(in.numbers("chart_error", {}).front()));
  if (!(plane->roundness() > 0 && std::isnormal(plane->semi_axes()[0]) &&
        std::isfinite(std::pow(plane->beyond(0) + plane->bend_bound(), 2))))
    damaged_member("chart", "folds");
  return plane;
}

/// Gives the axes their roles.
std::shared_ptr<const geometry::Region> read_shape(const ArrayReader& in, const std::vector<Bounds>& box,
                                                   spectral::Resolution& resolution) {
  const std::string name = in.texts("shape", {}).front();
  const double hole = in.numbers("hole", {}).front();
  if (box.size() < 2 || (name != "disc" && (name != "ball" || box.size() < 3)))
    damaged_member("shape", "names no shape");
  if (hole < 0 || hole >= (name == "disc" ? 1 : 1e-300)) damaged_member("hole", "is out of range");
  auto region = std::make_shared<const geometry::Curved>(geometry::Curved::Shape{
      read_chart(in), hole, box.size() == 3 ? std::optional(box[2]) : std::nullopt, name == "ball"});
  for (int a = 0; a < std::ssize(resolution); ++a) {
    spectral::AxisSpec& axis = resolution[a];
    axis.role = region->role(a);
    if (axis.allowed(axis.degree) != axis.degree)
      damaged_member("values", "has a shape that this domain does not allow");
    if (axis.role != spectral::Role::height && is_round(axis.role) != (axis.ends == spectral::periodic))
      damaged_member("basis", "does not suit the shape");
    if (axis.role == spectral::Role::diameter && !axis.map.is_symmetric())
      damaged_member("map", "is out of range");
  }
  return region;
}

geometry::Mesh read_grid(const ArrayReader& in, const std::string& values) {
  const NpyShape shape = in.shape(values);
  const std::size_t d = shape.size();
  const bool is_newest = in.numbers("specvmm_format", {}).front() >= 3 && !in.has("conjugate_values");
  if (d < (is_newest || in.has("periodic") ? 1 : 2) || d > 3 || std::ranges::min(shape) < 3 ||
      std::ranges::max(shape) > highest_degree + 1)
    damaged_member(values, fmt::format("has the shape ({}), which no solution has", fmt::join(shape, ", ")));
  const std::vector<Bounds> box = read_box(in, "domain", d);

  const std::vector<std::string> bases = in.texts("basis", {d});
  spectral::Resolution resolution;
  for (std::size_t a = 0; a < d; ++a) {
    const Basis basis = bases[a] == name_of(Basis::legendre) ? Basis::legendre : Basis::chebyshev;
    const bool is_periodic = is_newest && bases[a] == fourier;
    if (!is_periodic && bases[a] != name_of(basis)) damaged_member("basis", "names no basis");
    resolution.push_back({basis, static_cast<int>(shape[a]) - 1, read_map(in, d, a),
                          is_periodic ? spectral::periodic : spectral::dirichlet});
    if (is_periodic && resolution[a].map != spectral::AxisMap{}) damaged_member("map", "is out of range");
  }
  if (d == 1 && in.has("breaks")) resolution[0].breaks = read_breaks(in);
  if (!is_newest || !in.has("shape")) return {resolution, geometry::make_box(box)};
  auto region = read_shape(in, box, resolution);
  return {resolution, std::move(region)};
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
