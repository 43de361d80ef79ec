#include "io/formats/saved_mesh.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <array>
#include <numbers>

#include "geometry/box.hpp"
#include "geometry/curved.hpp"

namespace specvmm::io {
namespace {

/// In place of a periodic axis's basis.
constexpr std::string_view fourier = "fourier";
constexpr std::size_t highest_degree = 4096;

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

}  // namespace

std::int64_t version_for(const spectral::Grid& grid) {
  if (grid.dimension() > 1 && grid.axis(1).spec().role == spectral::Role::angle) return 4;
  if (grid.dimension() == 1 || grid.has(spectral::End::periodic)) return 3;
  const auto is_sine = [](const spectral::AxisSpec& axis) {
    return axis.map == spectral::AxisMap{axis.map.q};
  };
  return std::ranges::all_of(grid.resolution(), is_sine) ? 1 : 2;
}

void write_box(ArrayWriter& out, const std::string& name, const std::vector<Bounds>& box) {
  std::vector<double> bounds;
  for (const auto& [lower, upper] : box) bounds.insert(bounds.end(), {lower, upper});
  out.numbers(name, {box.size(), 2}, bounds);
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

std::vector<Bounds> read_box(const ArrayReader& in, const std::string& name, std::size_t dimension) {
  const std::vector<double> bounds = in.numbers(name, {dimension, 2});
  std::vector<Bounds> box;
  for (std::size_t a = 0; a < dimension; ++a) {
    const auto [lower, upper] = box.emplace_back(Bounds{bounds[2 * a], bounds[2 * a + 1]});
    if (lower >= upper || !std::isnormal(upper - lower)) damaged_member(name, "is not a box");
  }
  return box;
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

}  // namespace specvmm::io
