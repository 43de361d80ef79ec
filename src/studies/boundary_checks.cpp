#include "studies/boundary_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "data/features.hpp"
#include "equations/root_form.hpp"
#include "geometry/box.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::studies {
namespace {

using data::RegionFunction;
using spectral::Point;

/// A position where faces meet, and an axis along which one of them leaves it.
struct Junction {
  Point point;
  int axis;

  /// Inward, by a share of the axis.
  [[nodiscard]] Point moved(double share) const {
    Point other = point;
    other[axis] *= std::max(1 - 2 * share, -1.0);
    return other;
  }
};

std::vector<Junction> junctions(int dimension) {
  std::vector<Junction> all;
  for (const geometry::Piece& piece : geometry::pieces(dimension, 2, 3)) {
    const bool is_corner = std::count(piece.begin(), piece.begin() + dimension, 0) == 0;
    for (const double along : {-0.83, -0.37, 0.09, 0.48, 0.91}) {
      Point point{};
      for (int a = 0; a < dimension; ++a) point[a] = piece[a] == 0 ? along : piece[a];
      for (int a = 0; a < dimension; ++a) {
        if (piece[a] != 0) all.push_back({point, a});
      }
      if (is_corner) break;
    }
  }
  return all;
}

/// u at positions on the boundary, and NaN where it is not given.
class Given {
 public:
  Given(const equations::Model& model, const formula::Parameters& parameters)
      : sides_(model.sides()), parameters_(parameters), region_(model.region(parameters)) {}

  [[nodiscard]] const equations::Sides::Value* value_at(const Point& position) const {
    geometry::Piece piece{};
    for (int a = 0; a < 3; ++a) piece[a] = static_cast<int>(position[a]);
    return sides_.value_on(piece);
  }

  double operator()(const Point& position) const {
    const equations::Sides::Value* value = value_at(position);
    return value == nullptr ? NAN : RegionFunction(value->formula, parameters_, *region_)(position);
  }

 private:
  const equations::Sides& sides_;
  const formula::Parameters& parameters_;
  std::shared_ptr<const geometry::Region> region_;
};

double range_on(const Given& g, const std::vector<Junction>& places) {
  std::vector<double> values;
  for (const Junction& junction : places) {
    for (const double share : {0.0, 0.21, 0.5}) values.push_back(g(junction.moved(share)));
  }
  std::erase_if(values, [](double value) { return std::isnan(value); });
  return geometry::range_with_level(values, 0);
}

/// Closes in on the position where rise(position, reach) is largest.
double steepest(const std::function<double(double, double)>& rise) {
  double best = 0;
  for (double reach = 1; reach > 1e-13;) {
    const std::vector<double> candidates = spectral::evenly_spaced({best - reach, best + reach}, 65);
    reach /= 64;
    best = std::ranges::max(candidates, {}, [&](double s) { return rise(s, reach); });
  }
  return best;
}

}  // namespace

// A continuous g, even one as steep as a fifth root, changes much less over the shorter distance.
void check_continuity(const equations::Model& model) {
  const std::vector<equations::Sides::Value>& values = model.sides().values();
  if (values.size() == 1 && !values[0].formula.uses_position()) return;
  const auto region = model.region(model.parameters());
  const Given g(model, model.parameters());
  const std::vector<Junction> places = junctions(model.dimension());
  const double range = range_on(g, places);
  for (const Junction& junction : places) {
    if (is_round(region->role(junction.axis))) continue;
    const double here = g(junction.point);
    const double shortest = 1e-12 * std::max(1.0, std::abs(region->point(junction.point)[junction.axis]) /
                                                      region->length(junction.axis));
    const double near = g(junction.moved(shortest));
    const double jump = std::abs(near - here);
    if (jump > 1e-7 * range + 1e-14 * std::abs(here) &&
        jump > 0.5 * std::abs(g(junction.moved(1e3 * shortest)) - here)) {
      throw InvalidInput(values.size() > 1 ? "side" : values[0].option,
                         fmt::format("it jumps from {:.6g} to {:.6g} at {}, where sides meet; "
                                     "u = g needs continuous boundary values",
                                     here, near, region->describe(junction.point)));
    }
  }
}

Bend bend_of_g(const equations::Model& model, const formula::Parameters& parameters) {
  const auto region = model.region(parameters);
  double lowest = 0;
  double highest = 0;
  double size = 0;
  for (const geometry::Piece& edge :
       geometry::pieces(model.dimension(), model.dimension() - 1, model.dimension() - 1)) {
    const equations::Sides::Value* given = model.sides().value_on(edge);
    if (given == nullptr || !region->is_straight(static_cast<int>(std::ranges::find(edge, 0) - edge.begin())))
      continue;
    spectral::Coordinates line;
    for (int a = 0; a < model.dimension(); ++a) {
      line.push_back(edge[a] == 0 ? spectral::evenly_spaced({-1, 1}, 33) : std::vector{1.0 * edge[a]});
    }
    const Vector values = RegionFunction(given->formula, parameters, *region).sample(line);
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

State with_bend_of_g(const Study& study, State state) {
  const equations::Model& model = study.model();
  if (state.viscosity == 0 && model.dimension() == 2 && equations::has_root_form(model) &&
      bend_of_g(model, state.parameters) == Bend::concave)
    state.viscosity = -0.0;
  return state;
}

// A formula can jump only where it switches. A caller's function is searched for its steepest part.
std::optional<std::string> jump_on_side(const equations::Model& model) {
  const auto region = model.region(model.parameters());
  const Given g(model, model.parameters());
  const std::vector<Junction> lines = junctions(model.dimension());
  const double range = range_on(g, lines);
  for (const auto& [start, axis] : lines) {
    const auto at = [&, point = start, a = axis](double s) {
      Point place = point;
      place[a] = is_round(region->role(a)) ? std::remainder(s, 2) : std::clamp(s, -1.0, 1.0);
      return place;
    };
    const auto rise = [&](double s, double reach) { return std::abs(g(at(s + reach)) - g(at(s - reach))); };
    if (g.value_at(at(0)) == nullptr) continue;
    const formula::Formula& given = g.value_at(at(0))->formula;
    const formula::Enclosure formula = data::in_cells(given.enclosure(), model.parameters(), *region);
    formula::Extent line{};
    for (int a = 0; a < 4; ++a)
      line[a].lower = line[a].upper = a == 3 ? 0 : region->is_curved() ? start[a] : region->point(start)[a];
    line[axis] = region->is_curved() ? Bounds{-1, 1} : region->bounds()[axis];
    std::vector<double> suspects;
    for (const Bounds place : data::find_switches(formula, line, axis))
      suspects.push_back(geometry::position(line[axis], place.lower));
    if (is_round(region->role(axis))) suspects.push_back(1);
    if (given.has_externals()) suspects.push_back(steepest(rise));
    for (const double s : suspects) {
      // A continuous g changes much less over the shorter distance.
      if (rise(s, 1e-12) <= std::max(0.5 * rise(s, 1e-9), 1e-6 * range)) continue;
      return fmt::format(
          "g jumps at {}. No degree makes the error small there, though it may be further inside.",
          region->describe(at(s)));
    }
  }
  return std::nullopt;
}

std::optional<std::string> differs_from_g(const Study& study, const formula::Formula& other, double share,
                                          int sign) {
  const equations::Model& model = study.model();
  const RegionFunction given(other, model.parameters(), study.region());
  const Given g(model, model.parameters());
  const spectral::Coordinates points(model.dimension(),
                                     spectral::evenly_spaced({-1, 1}, model.dimension() < 3 ? 24 : 12));
  const auto [low, high] = std::ranges::minmax(given.sample(points));
  double worst = share * (high - low) + 1e-14 * std::max(-low, high);
  std::optional<Point> where;
  for (const geometry::Piece& face : model.sides().closed_pieces(1, 1)) {
    spectral::Coordinates faces = points;
    for (int a = 0; a < model.dimension(); ++a) {
      if (face[a] != 0) faces[a] = {1.0 * face[a]};
    }
    Vector gap = given.sample(faces);
    combine(1, gap, -1,
            RegionFunction(model.sides().value_on(face)->formula, model.parameters(), study.region())
                .sample(faces),
            gap);
    for (std::size_t i = 0; i < gap.size(); ++i) {
      if (!(std::abs(gap[i]) > worst) || sign * gap[i] < 0) continue;
      worst = std::abs(gap[i]);
      where = spectral::point_at(faces, i);
    }
  }
  if (!where) return std::nullopt;
  return fmt::format("at {} it is {:.6g}, and g is {:.6g}", study.region().describe(*where), given(*where),
                     g(*where));
}

std::optional<std::string> warn_of_neumann_conflict(Study& study) {
  const equations::Model& model = study.model();
  const formula::Parameters& parameters = model.parameters();
  const double eps = parameters.at("eps");
  if (eps == 0 || model.condition() != Condition::neumann) return std::nullopt;
  const auto region = model.region(parameters);
  const Given g(model, parameters);
  const RegionFunction b(model.bc_value(), parameters, *region);
  const std::vector<Junction> places = junctions(model.dimension());
  const double range = range_on(g, places);
  for (const Junction& junction : places) {
    if (!region->is_straight(junction.axis)) continue;
    constexpr double h = 1e-5;
    const double slope = (3 * g(junction.point) - 4 * g(junction.moved(h)) + g(junction.moved(2 * h))) /
                         (2 * h * region->length(junction.axis));
    // b may differ between the faces: take it just inside the one across this axis.
    Point on_face = junction.point;
    for (int a = 0; a < model.dimension(); ++a) {
      if (a != junction.axis) on_face[a] *= 1 - 1e-9;
    }
    if (g.value_at(on_face) == nullptr) continue;
    const double wanted = b(on_face);
    // The default b = ε² stands for 0.
    if (std::abs(slope - wanted) > 1e-4 * range / region->length(junction.axis) + 2 * eps * eps) {
      std::string conflict = fmt::format(
          "The neumann condition cannot hold at the corner {}: it asks for an outward slope of {:.4g} in {}, "
          "where g has {:.4g}. The solution has a kink there. Give a bc-value that agrees with g, or use bc "
          "= laplacian.",
          region->describe(junction.point), wanted, "xyz"[junction.axis], slope + 0.0);
      study.warn(conflict);
      return conflict;
    }
  }
  return std::nullopt;
}

// The mean residual is ∫F − ε ∮b over the volume. It is tried on several polynomials of low degree.
std::optional<std::string> flux_conflict(Study& study, galerkin::Variant variant,
                                         const galerkin::State& state) {
  if (study.model().dimension() == 1 || !study.model().sides().are_all_given()) return std::nullopt;
  const auto discretised = study.discretise(study.coarsest(), variant, state);
  galerkin::Discretisation& system = *discretised;
  const spectral::Grid& grid = system.mesh();
  std::vector<spectral::AxisOperator> average;
  const spectral::Coordinates positions = grid.active_positions();
  for (int a = 0; a < grid.dimension(); ++a) {
    const std::vector<double> weights = grid.axis(a).interior_weights();
    average.emplace_back(1, static_cast<int>(weights.size()), weights, spectral::Symmetry::none);
  }
  Vector x(system.size());
  Vector residual(system.size());
  const auto mean_residual = [&](double height) {
    for (std::size_t i = 0; i < x.size(); ++i) {
      const Point s = spectral::point_at(positions, i);
      x[i] =
          height * (1 - s[0] * s[0]) * (1 - s[1] * s[1]) * (1 - s[2] * s[2]) * (1 + 0.3 * s[0] - 0.2 * s[1]);
    }
    system.evaluate(x, residual);
    return spectral::apply_each(average, grid.active(), residual.data())[0];
  };
  const double flat = mean_residual(0);
  const double size = max_abs(residual);
  if (!(std::abs(flat) > 1e-3 * size)) return std::nullopt;
  // Heights from far below to well above those at which u changes F as much as the load does.
  double height = 1e-12 * std::max(system.magnitude(x), study.region().length(0) / 2);
  for (int trial = 0; trial < 30; ++trial, height *= -10) {
    if (!(std::abs(mean_residual(height) - flat) <= 1e-9 * (size + max_abs(residual)))) return std::nullopt;
    if (max_abs(residual) > 1e4 * size && trial % 2 == 1) break;
  }
  return fmt::format(
      "The flux condition cannot hold with this data. It makes the integral of F equal eps times that of "
      "bc-value over the boundary, but with this g the two differ by {:.4g} for each unit of volume, "
      "whatever u is. Use bc = laplacian.",
      flat);
}

}  // namespace specvmm::studies
