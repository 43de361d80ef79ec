#include "studies/boundary_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "specvmm/errors.hpp"
#include "studies/resolution.hpp"

namespace specvmm::studies {
namespace {

using galerkin::BoxFunction;
using galerkin::Point;

/// A point where faces meet, and an axis along which one of them leaves it.
struct Junction {
  Point point;
  int axis;
  /// The box's side along the axis, signed to point inward.
  double inward;
  Bounds side;

  [[nodiscard]] Point moved(double share) const {
    Point other = point;
    other[axis] = std::clamp(point[axis] + share * inward, side.lower, side.upper);
    return other;
  }
};

std::vector<Junction> junctions(const std::vector<Bounds>& box) {
  const int dimension = static_cast<int>(box.size());
  std::vector<Junction> all;
  for (const galerkin::Piece& piece : galerkin::pieces(dimension, 2, 3)) {
    const bool is_corner = std::count(piece.begin(), piece.begin() + dimension, 0) == 0;
    for (const double along : {-0.83, -0.37, 0.09, 0.48, 0.91}) {
      Point point{};
      for (int a = 0; a < dimension; ++a)
        point[a] = spectral::coordinate(box[a], piece[a] == 0 ? along : piece[a]);
      for (int a = 0; a < dimension; ++a) {
        if (piece[a] != 0) all.push_back({point, a, -piece[a] * (box[a].upper - box[a].lower), box[a]});
      }
      if (is_corner) break;
    }
  }
  return all;
}

double range_on(const BoxFunction& g, const std::vector<Junction>& places) {
  std::vector<double> values;
  for (const Junction& junction : places) {
    for (const double share : {0.0, 0.21, 0.5}) values.push_back(g(junction.moved(share)));
  }
  const auto [low, high] = std::ranges::minmax(values);
  return high - low;
}

}  // namespace

// A continuous g, even one as steep as a fifth root, changes much less over the shorter distance.
void check_continuity(const equations::Model& model) {
  if (!model.g().uses_position()) return;
  const std::vector<Bounds> box = model.box(model.parameters());
  const BoxFunction g(model.g(), model.parameters(), box);
  const std::vector<Junction> places = junctions(box);
  const double range = range_on(g, places);
  for (const Junction& junction : places) {
    const double here = g(junction.point);
    const double shortest = 1e-12 * std::max(1.0, std::abs(junction.point[junction.axis] / junction.inward));
    const double near = g(junction.moved(shortest));
    const double jump = std::abs(near - here);
    if (jump > 1e-7 * range + 1e-14 * std::abs(here) &&
        jump > 0.5 * std::abs(g(junction.moved(1e3 * shortest)) - here)) {
      throw InvalidInput("g",
                         fmt::format("it jumps from {:.6g} to {:.6g} at {}, where sides of the box meet; "
                                     "u = g needs continuous boundary values",
                                     here, near, galerkin::describe(junction.point, model.dimension())));
    }
  }
}

Bend bend_of_g(const equations::Model& model, const formula::Parameters& parameters) {
  const std::vector<Bounds> box = model.box(parameters);
  const BoxFunction g(model.g(), parameters, box);
  double lowest = 0;
  double highest = 0;
  double size = 0;
  for (const galerkin::Piece& edge :
       galerkin::pieces(model.dimension(), model.dimension() - 1, model.dimension() - 1)) {
    spectral::Coordinates line;
    for (int a = 0; a < model.dimension(); ++a) {
      line.push_back(edge[a] == 0 ? spectral::evenly_spaced(box[a], 33)
                                  : std::vector{spectral::coordinate(box[a], edge[a])});
    }
    const Vector values = g.sample(line);
    size = std::max(size, max_abs(values));
    for (std::size_t i = 1; i + 1 < values.size(); ++i) {
      const double bend = values[i - 1] - 2 * values[i] + values[i + 1];
      lowest = std::min(lowest, bend);
      highest = std::max(highest, bend);
    }
  }
  if (std::max(highest, -lowest) <= 1e-13 * size) return Bend::straight;
  return lowest >= -1e-13 * size ? Bend::convex : highest <= 1e-13 * size ? Bend::concave : Bend::mixed;
}

// Bisection closes in on the steepest part of each line along the boundary. Only a jump keeps its size.
std::optional<std::string> jump_on_side(const equations::Model& model) {
  const std::vector<Bounds> box = model.box(model.parameters());
  const BoxFunction g(model.g(), model.parameters(), box);
  const std::vector<Junction> lines = junctions(box);
  const double range = range_on(g, lines);
  for (const Junction& line : lines) {
    constexpr int parts = 64;
    const auto rise = [&](double from, double length) {
      return std::abs(g(line.moved(from + length)) - g(line.moved(from)));
    };
    double length = 1.0 / parts;
    double from = 0;
    for (int k = 1; k < parts; ++k) from = rise(k * length, length) > rise(from, length) ? k * length : from;
    const double first = rise(from, length);
    for (int halving = 0; halving < 36; ++halving) {
      length /= 2;
      from += rise(from + length, length) > rise(from, length) ? length : 0;
    }
    if (rise(from, length) > std::max(0.3 * first, 1e-6 * range)) {
      return fmt::format(
          "g jumps at {}. No degree makes the error small there, though it may be further inside.",
          galerkin::describe(line.moved(from), model.dimension()));
    }
  }
  return std::nullopt;
}

std::optional<std::string> neumann_conflict(const equations::Model& model,
                                            const formula::Parameters& parameters) {
  const std::vector<Bounds> box = model.box(parameters);
  const BoxFunction g(model.g(), parameters, box);
  const BoxFunction b(model.bc_value(), parameters, box);
  const std::vector<Junction> places = junctions(box);
  const double range = range_on(g, places);
  const double eps = parameters.at("eps");
  for (const Junction& junction : places) {
    constexpr double h = 1e-5;
    const double slope = (3 * g(junction.point) - 4 * g(junction.moved(h)) + g(junction.moved(2 * h))) /
                         (2 * h * std::abs(junction.inward));
    // b may differ between the faces: take it just inside the one across this axis.
    Point on_face = junction.point;
    for (int a = 0; a < model.dimension(); ++a) {
      if (a != junction.axis) on_face[a] += 1e-9 * (spectral::coordinate(box[a], 0) - on_face[a]);
    }
    const double wanted = b(on_face);
    // The default b = ε² stands for 0.
    if (std::abs(slope - wanted) > 1e-4 * range / std::abs(junction.inward) + 2 * eps * eps) {
      return fmt::format(
          "The neumann condition cannot hold at the corner {}: it asks for an outward slope of {:.4g} in {}, "
          "where g "
          "has {:.4g}. The solution has a kink there. Give a bc-value that agrees with g, or use bc = "
          "laplacian.",
          galerkin::describe(junction.point, model.dimension()), wanted, "xyz"[junction.axis], slope + 0.0);
    }
  }
  return std::nullopt;
}

// The mean residual is ∫F − ε ∮b over the volume. It is tried on several polynomials of low degree.
std::optional<std::string> flux_conflict(const Study& study, galerkin::Variant variant,
                                         const galerkin::State& state) {
  galerkin::System system(study.data(), coarsest(study.data(), Basis::legendre), variant, state);
  const spectral::Grid& grid = system.grid();
  std::vector<spectral::AxisOperator> average;
  spectral::Coordinates positions;
  for (int a = 0; a < grid.dimension(); ++a) {
    const std::vector<double> weights = grid.axis(a).interior_weights();
    average.emplace_back(1, static_cast<int>(weights.size()), weights, spectral::Symmetry::none);
    positions.emplace_back(grid.axis(a).positions().begin() + 1, grid.axis(a).positions().end() - 1);
  }
  Vector x(system.size());
  Vector residual(system.size());
  const auto mean_residual = [&](double height) {
    for (std::size_t i = 0; i < x.size(); ++i) {
      const Point s = galerkin::point_at(positions, i);
      x[i] =
          height * (1 - s[0] * s[0]) * (1 - s[1] * s[1]) * (1 - s[2] * s[2]) * (1 + 0.3 * s[0] - 0.2 * s[1]);
    }
    system.evaluate(x, residual);
    return spectral::apply_each(average, grid.interior(), residual.data())[0];
  };
  const double flat = mean_residual(0);
  const double size = max_abs(residual);
  if (!(std::abs(flat) > 1e-3 * size)) return std::nullopt;
  // Heights from far below to well above those at which u changes F as much as the load does.
  double height = 1e-12 * std::max(system.boundary_range(), 1 / grid.metric(0));
  for (int trial = 0; trial < 30; ++trial, height *= -10) {
    if (!(std::abs(mean_residual(height) - flat) <= 1e-9 * (size + max_abs(residual)))) return std::nullopt;
    if (max_abs(residual) > 1e4 * size && trial % 2 == 1) break;
  }
  return fmt::format(
      "The flux condition cannot hold with this data. It makes the integral of F equal eps times that of "
      "bc-value over "
      "the boundary, but with this g the two differ by {:.4g} for each unit of volume, whatever u is. Use bc "
      "= laplacian.",
      flat);
}

}  // namespace specvmm::studies
