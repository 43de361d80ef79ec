#include "data/datum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "data/cell_means.hpp"
#include "data/projection.hpp"
#include "data/texture.hpp"
#include "geometry/box.hpp"
#include "spectral/bases/piecewise.hpp"
#include "spectral/tabulate.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::data {
namespace {

using spectral::AxisMap;

/// Accuracy is dear in three dimensions, and cheap on edges.
double quadrature_tolerance(double tolerance, std::size_t dimension) {
  return std::clamp(std::array{1e-4, 0.02, 0.2}[dimension - 1] * tolerance, 1e-13, 1e-4);
}

std::vector<int> free_axes(const Piece& piece, int dimension) {
  std::vector<int> axes;
  for (int a = 0; a < dimension; ++a) {
    if (piece[a] == 0) axes.push_back(a);
  }
  return axes;
}

/// Takes the cube (−1, 1)^k onto the positions of a piece with k free axes.
struct PieceChart {
  int dimension;
  Piece piece;
  std::array<AxisMap, 3> maps{};

  [[nodiscard]] Point operator()(const Point& t) const {
    Point position{};
    for (int a = 0, k = 0; a < dimension; ++a)
      position[a] = piece[a] == 0 ? maps[a].position(t[k++]) : piece[a];
    return position;
  }
};

Sampler sampler(const RegionFunction& function, const PieceChart& chart) {
  return [&function, chart](std::size_t count, const formula::Points& t, double* values) {
    constexpr std::size_t block = 256;
    std::array<std::array<double, block>, 3> s;
    for (std::size_t first = 0; first < count; first += block) {
      const std::size_t length = std::min(block, count - first);
      for (int a = 0, k = 0; a < chart.dimension; ++a) {
        if (chart.piece[a] == 0) {
          chart.maps[a].positions({t[k++] + first, length}, s[a].data());
        } else {
          std::fill_n(s[a].begin(), length, chart.piece[a]);
        }
      }
      function.evaluate(length, {s[0].data(), s[1].data(), s[2].data()}, values + first);
    }
  };
}

/// The numbers that a formula's features depend on.
std::vector<double> inputs_of(const formula::Formula& formula, const formula::Parameters& parameters,
                              const geometry::Region& region) {
  std::vector<double> inputs;
  for (const auto& [name, value] : parameters) {
    if (name != "t" && formula.uses(name)) inputs.push_back(value);
  }
  for (const auto [lower, upper] : region.bounds()) inputs.insert(inputs.end(), {lower, upper});
  std::ranges::copy(region.point({0.3, 0.2, 0.1}), std::back_inserter(inputs));
  return inputs;
}

/// Whether bounds show it to be finite inside, but not on the boundary.
bool has_outer_pole(const formula::Formula& formula, const formula::Parameters& parameters,
                    const geometry::Region& region) {
  const double t = parameters.contains("t") ? parameters.at("t") : 0;
  const formula::Enclosure enclosure = in_cells(formula.enclosure(), parameters, region);
  const auto is_bounded = [&](double inset) {
    Extent cell = cell_of(region, {}, {t, t});
    for (int a = 0; a < region.dimension(); ++a)
      cell[a] = {std::lerp(cell[a].lower, cell[a].upper, inset),
                 std::lerp(cell[a].upper, cell[a].lower, inset)};
    std::vector<Bounds> bounds;
    enclosure.bound(cell, bounds);
    return std::isfinite(bounds.back().upper - bounds.back().lower);
  };
  // The box around a curved region reaches outside it, and so shows nothing about its inside.
  return !is_bounded(0) && (region.is_curved() || is_bounded(1e-3));
}

/// Whether it grows towards the centre of a disc or a ball, but slowly enough to have an integral there.
bool has_central_pole(const RegionFunction& function, const geometry::Region& region) {
  if (region.role(0) != spectral::Role::diameter) return false;
  const double order = std::log10(std::abs(function({1e-8, 0.13, 0.07}) / function({1e-7, 0.13, 0.07})));
  return order > 0.5 && order < region.round_dimension() - 0.1;
}

/// An intricate boundary makes all data intricate in the angle. This looks at a formula apart from that.
bool is_smooth_around(const formula::Formula& formula, const formula::Parameters& parameters,
                      const geometry::Region& region) {
  if (formula.has_externals() || !region.is_curved()) return false;
  const geometry::Box box(region.bounds());
  const RegionFunction function(formula, parameters, box);
  return !survey(box.dimension(), sampler(function, {box.dimension(), {}})).rough;
}

/// A tensor grid's part of a piece.
Coordinates on_piece(Coordinates positions, const Piece& piece) {
  for (std::size_t a = 0; a < positions.size(); ++a) {
    if (piece[a] != 0) positions[a] = {static_cast<double>(piece[a])};
  }
  return positions;
}

}  // namespace

Datum::Datum(formula::Formula formula, std::string option, const std::vector<Piece>& where,
             const formula::Parameters& parameters, const geometry::Region& region, Demands demands)
    : formula_(std::move(formula)), option_(std::move(option)), demands_(std::move(demands)), where_(where) {
  if (!formula_.uses_position()) return;
  if (!formula_.uses("t")) demands_.instants.clear();
  searched_at_ = inputs_of(formula_, parameters, region);
  for (const Piece& piece : where) {
    if (add_features(piece, parameters, region)) rough_.push_back(piece);
    if (demands_.instants.empty()) survey_piece(piece, parameters, region);
    formula::Parameters then = parameters;
    for (const double t : demands_.instants) {
      then.at("t") = t;
      survey_piece(piece, then, region);
    }
  }
}

Piece Datum::essential(Piece piece, const formula::Parameters& parameters,
                       const geometry::Region& region) const {
  if (!is_radial(formula_, parameters, region)) return piece;
  for (int a = 0; a < region.dimension(); ++a) piece[a] = is_round(region.role(a)) ? 1 : piece[a];
  return piece;
}

void Datum::survey_piece(const Piece& piece, const formula::Parameters& parameters,
                         const geometry::Region& region) {
  const RegionFunction function(formula_, parameters, region);
  const PieceChart chart{region.dimension(), essential(piece, parameters, region)};
  const std::vector<int> axes = free_axes(chart.piece, region.dimension());
  if (axes.empty()) {
    if (!std::isfinite(function(chart({}))) && (demands_.finite || !region.is_curved()))
      refuse(region, chart({}));
    return;
  }
  std::bitset<3> waves;
  for (std::size_t k = 0; k < axes.size(); ++k) waves[k] = demands_.periodic[axes[k]];
  const Survey survey = data::survey(static_cast<int>(axes.size()), sampler(function, chart), waves);
  if (survey.not_finite && demands_.finite) refuse(region, chart(*survey.not_finite));
  if (survey.rough && !is_smooth_around(formula_, parameters, region)) rough_.push_back(piece);
  if (survey.rough && formula_.has_externals() && demands_.projection_tolerance == 0 && piece == Piece{})
    least_degree_.fill(
        std::max(least_degree_[0], degree_to_see(region.dimension(), sampler(function, chart))));
  for (std::size_t k = 0; k < axes.size() && !survey.rough; ++k)
    least_degree_[axes[k]] = std::max(least_degree_[axes[k]], survey.degree[k]);
}

bool Datum::add_features(const Piece& piece, const formula::Parameters& parameters,
                         const geometry::Region& region) const {
  const Piece own = essential(piece, parameters, region);
  if (free_axes(own, region.dimension()).empty()) return false;
  const Bounds time{0, demands_.instants.empty() ? 0 : demands_.instants.back()};
  const Extent cell = cell_of(region, own, time);
  const std::vector<Feature> found =
      narrow_features(formula_, parameters, region, demands_.has_rims ? cell : without_rim(cell));
  features_.insert(features_.end(), found.begin(), found.end());
  return !found.empty();
}

std::vector<const Feature*> Datum::features(const geometry::Region& region,
                                            const formula::Parameters& parameters) const {
  if (!formula_.uses_position()) return {};
  if (std::vector<double> inputs = inputs_of(formula_, parameters, region); inputs != searched_at_) {
    features_.clear();
    for (const Piece& piece : where_) add_features(piece, parameters, region);
    searched_at_ = std::move(inputs);
  }
  const double t = demands_.instants.empty() ? 0 : parameters.at("t");
  std::vector<const Feature*> present;
  for (const Feature& feature : features_) {
    if (geometry::contains(feature.cell[time_axis], t)) present.push_back(&feature);
  }
  return present;
}

void Datum::refuse(const geometry::Region& region, const Point& position) const {
  throw InvalidInput(option_, fmt::format("its value is not finite at {}", region.describe(position)));
}

NodalValues Datum::on(const geometry::Mesh& mesh, const formula::Parameters& parameters,
                      const Piece& piece) const {
  const RegionFunction function(formula_, parameters, mesh.region());
  // A source with a pole at a graded end may not be integrable in the mesh's variable, nor one at a centre
  // along the diameter.
  if (demands_.projection_tolerance == 0 ||
      (piece == Piece{} && mesh.is_graded() && has_outer_pole(formula_, parameters, mesh.region())) ||
      (piece == Piece{} && is_rough() && has_central_pole(function, mesh.region())) ||
      std::ranges::find(rough_, piece) == rough_.end()) {
    const spectral::Coordinates nodes = on_piece(mesh.active_positions(), piece);
    Vector values = function.sample(nodes);
    if (demands_.finite && !std::isfinite(max_abs(values))) {
      const auto bad = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
      refuse(mesh.region(), spectral::point_at(nodes, bad - values.begin()));
    }
    if (demands_.is_source && is_rough())
      average_across_jumps(function, formula_.enclosure().at(parameters),
                           parameters.contains("t") ? parameters.at("t") : 0, mesh, values);
    return {std::move(values)};
  }
  if (piece != Piece{}) return project(function, mesh, parameters, piece);
  const auto found = std::ranges::find_if(recent_, [&](const Recent& entry) {
    return entry.resolution == mesh.resolution() && entry.parameters == parameters;
  });
  if (found != recent_.end()) return found->values;
  if (recent_.size() == 4) recent_.erase(recent_.begin());
  return recent_
      .emplace_back(Recent{mesh.resolution(), parameters, project(function, mesh, parameters, piece)})
      .values;
}

NodalValues Datum::project(const RegionFunction& function, const geometry::Mesh& mesh,
                           const formula::Parameters& parameters, const Piece& piece) const {
  if (!mesh.axis(0).spec().breaks.empty()) return project_split(function, mesh.axis(0));
  PieceChart chart{mesh.dimension(), essential(piece, parameters, mesh.region())};
  spectral::Resolution axes;
  for (const int a : free_axes(chart.piece, mesh.dimension())) {
    chart.maps[a] = mesh.axis(a).spec().map;
    axes.push_back(mesh.axis(a).spec());
  }
  NodalValues found = axes.empty() ? NodalValues{{function(chart({}))}}
                                   : project(spectral::Grid(axes), sampler(function, chart));
  if (chart.piece == piece) return found;
  const spectral::Shape shape = spectral::shape_of(on_piece(mesh.active_positions(), piece));
  const int rows = chart.piece[2] == 0 ? shape.extent[2] : 1;
  NodalValues all{Vector(shape.size()), found.error};
  for_each_node(shape, [&](std::size_t node, std::array<int, 3> index) {
    all.values[node] = found.values[index[0] * rows + index[2] % rows];
  });
  return all;
}

// Where two pieces meet, their values are averaged by their masses.
NodalValues Datum::project_split(const RegionFunction& function, const spectral::Axis& axis) const {
  const std::vector<double> masses = axis.mass();
  NodalValues all{Vector(axis.active_nodes().count)};
  // Rounding beside a break must not count as all that a piece has, so a constant is added meanwhile.
  double lift = 0;
  for (const double value : function.sample({axis.active_positions()}))
    lift += std::isfinite(value) ? std::abs(value) / axis.degree() : 0;
  double size = 0;
  for (const spectral::AxisPiece& piece : spectral::pieces_of(axis.spec())) {
    const spectral::Grid grid({piece.spec});
    const NodalValues own = project(grid, [&](std::size_t count, const formula::Points& t, double* values) {
      std::vector<double> s(count);
      for (std::size_t i = 0; i < count; ++i)
        s[i] = geometry::coordinate(piece.span, piece.spec.map.position(t[0][i]));
      function.evaluate(count, {s.data()}, values);
      for (double& value : Span(values, count)) value += lift;
    });
    const std::vector<double>& own_masses = grid.axis(0).active_mass();
    for (std::size_t j = 0; j < own.values.size(); ++j) {
      const std::size_t node = piece.first + grid.axis(0).active_nodes().first + j;
      const double mass = piece.half_width() * own_masses[j];
      all.values[node - axis.active_nodes().first] += mass / masses[node] * (own.values[j] - lift);
      size += mass * std::abs(own.values[j] - lift);
      all.error += mass * std::abs(own.values[j]) * own.error;
    }
  }
  all.error = size > 0 ? all.error / size : 0;
  return all;
}

NodalValues Datum::project(const spectral::Grid& grid, const Sampler& samples) const {
  const double tolerance = quadrature_tolerance(demands_.projection_tolerance, grid.dimension());
  auto texture = formula_.has_externals() ? project_texture(grid, samples, tolerance) : std::nullopt;
  Projection projection = texture ? std::move(*texture) : data::project(grid, samples, tolerance);
  if (!std::isfinite(projection.error) || !std::isfinite(max_abs(projection.values))) {
    throw InvalidInput(option_, "it is not finite, or has a singularity that cannot be integrated");
  }
  double mean = 0;
  for (const double value : projection.values) mean += std::abs(value) / projection.values.size();
  return {std::move(projection.values), mean > 0 ? projection.error / mean : 0};
}

double Datum::fill(const geometry::Mesh& mesh, const formula::Parameters& parameters, Span full) const {
  double error = 0;
  for (const Piece& piece : where_) {
    spectral::Slice slice;
    for (int a = 0; a < mesh.dimension(); ++a) {
      slice.shape.extent[a] = piece[a] == 0 ? mesh.active().extent[a] : 1;
      slice.first[a] = piece[a] > 0   ? mesh.axis(a).degree()
                       : piece[a] < 0 ? 0
                                      : mesh.axis(a).active_nodes().first;
    }
    const NodalValues part = on(mesh, parameters, piece);
    spectral::for_each_index(slice, mesh.full(),
                             [&](std::size_t i, std::size_t j) { full[j] = part.values[i]; });
    error = std::max(error, part.error);
  }
  mesh.wrap(full.data());
  return error;
}

double Datum::misfit(const geometry::Field& field, const formula::Parameters& parameters) const {
  const RegionFunction function(formula_, parameters, field.region());
  const auto gap = [&](const Coordinates& positions) {
    Vector values = function.sample(positions);
    combine(1, values, -1, field.at_positions(positions), values);
    for (double& value : values) value = std::isfinite(value) ? std::abs(value) : 0;
    return values;
  };
  const int dimension = field.mesh().dimension();
  Coordinates dense = field.mesh().positions();
  for (std::vector<double>& line : dense)
    line = spectral::subdivided(
        line, std::max(3, (dimension == 2 ? 1000 : 200) / static_cast<int>(line.size() - 1)));
  double largest = 0;
  for (const Piece& face : where_) {
    if (std::ssize(free_axes(face, dimension)) != dimension - 1) continue;
    const Coordinates positions = on_piece(dense, face);
    largest = std::max(largest, spectral::zoom_to_maximum(gap, positions, gap(positions), 8));
  }
  const std::vector<const Feature*> narrow = features(field.region(), parameters);
  for (std::size_t k = 0; k < narrow.size(); k += 1 + narrow.size() / 200) {
    Coordinates near;
    for (int a = 0; a < dimension; ++a) {
      const double side = narrow[k]->sides[a] / narrow[k]->stretch[a];
      const auto reach = [&](double sign) {
        return std::clamp(narrow[k]->position[a] + sign * side, -1.0, 1.0);
      };
      near.push_back(spectral::evenly_spaced({reach(-1), reach(1)}, side > 0 ? 11 : 2));
    }
    largest = std::max(largest, max_abs(gap(near)));
  }
  return largest;
}

}  // namespace specvmm::data
