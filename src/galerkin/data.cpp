#include "galerkin/data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "spectral/projection.hpp"
#include "spectral/texture.hpp"
#include "spectral/visibility.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::galerkin {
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

/// Takes the cube (−1, 1)^k onto a piece with k free axes.
struct Chart {
  const std::vector<Bounds>& box;
  Piece piece;
  std::array<AxisMap, 3> maps{};

  [[nodiscard]] Point operator()(const Point& t) const {
    Point point{};
    for (std::size_t a = 0, k = 0; a < box.size(); ++a) {
      point[a] = spectral::coordinate(box[a], piece[a] == 0 ? maps[a].position(t[k++]) : piece[a]);
    }
    return point;
  }
};

spectral::Sampler sampler(const BoxFunction& function, const Chart& chart) {
  return [&function, chart](std::size_t count, const formula::Points& t, double* values) {
    constexpr std::size_t block = 256;
    std::array<std::array<double, block>, 3> x;
    for (std::size_t first = 0; first < count; first += block) {
      const std::size_t length = std::min(block, count - first);
      formula::Points points{};
      for (std::size_t a = 0, k = 0; a < chart.box.size(); ++a) {
        const Bounds bounds = chart.box[a];
        points[a] = x[a].data();
        if (chart.piece[a] != 0) {
          std::fill_n(x[a].begin(), length, spectral::coordinate(bounds, chart.piece[a]));
          continue;
        }
        chart.maps[a].positions({t[k++] + first, length}, x[a].data());
        for (std::size_t i = 0; i < length; ++i) x[a][i] = spectral::coordinate(bounds, x[a][i]);
      }
      function.evaluate(length, points, values + first);
    }
  };
}

spectral::Coordinates nodes_of(const spectral::Grid& grid, const Piece& piece) {
  spectral::Coordinates coordinates;
  for (int a = 0; a < grid.dimension(); ++a) {
    const std::vector<double> all = grid.nodes(a);
    if (piece[a] == 0) {
      coordinates.emplace_back(all.begin() + 1, all.end() - 1);
    } else {
      coordinates.push_back({piece[a] < 0 ? all.front() : all.back()});
    }
  }
  return coordinates;
}

}  // namespace

std::vector<Piece> pieces(int dimension, int fewest, int most) {
  std::vector<Piece> all;
  for (int code = 0; code < 27; ++code) {
    const Piece piece{code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1};
    const int fixed = std::abs(piece[0]) + std::abs(piece[1]) + std::abs(piece[2]);
    if ((dimension == 3 || piece[2] == 0) && fixed >= fewest && fixed <= most) all.push_back(piece);
  }
  return all;
}

Datum::Datum(formula::Formula formula, std::string option, const std::vector<Piece>& where,
             const formula::Parameters& parameters, const std::vector<Bounds>& box, Demands demands)
    : formula_(std::move(formula)), option_(std::move(option)), demands_(demands), where_(where) {
  if (!formula_.uses_position()) return;
  const int dimension = static_cast<int>(box.size());
  const BoxFunction function(formula_, parameters, box);
  for (const Piece& piece : where) {
    const Chart chart{box, piece};
    const std::vector<int> axes = free_axes(piece, dimension);
    if (axes.empty()) {
      if (!std::isfinite(function(chart({})))) refuse(chart({}), dimension);
      continue;
    }
    const spectral::Survey survey = spectral::survey(static_cast<int>(axes.size()), sampler(function, chart));
    if (survey.not_finite && demands.finite) refuse(chart(*survey.not_finite), dimension);
    if (survey.rough) rough_.push_back(piece);
    if (survey.rough && demands.projection_tolerance == 0 && piece == Piece{}) {
      least_degree_.fill(spectral::degree_to_see(dimension, sampler(function, chart)));
    }
    for (std::size_t k = 0; k < axes.size() && !survey.rough; ++k) {
      least_degree_[axes[k]] = std::max(least_degree_[axes[k]], survey.degree[k]);
    }
  }
}

void Datum::refuse(const Point& point, int dimension) const {
  throw InvalidInput(option_, fmt::format("its value is not finite at {}", describe(point, dimension)));
}

NodalValues Datum::on(const spectral::Grid& grid, const formula::Parameters& parameters,
                      const Piece& piece) const {
  const BoxFunction function(formula_, parameters, grid.box());
  if (demands_.projection_tolerance == 0 || std::ranges::find(rough_, piece) == rough_.end()) {
    const spectral::Coordinates nodes = nodes_of(grid, piece);
    Vector values = function.sample(nodes);
    if (demands_.finite && !std::isfinite(max_abs(values))) {
      const auto bad = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
      refuse(point_at(nodes, bad - values.begin()), grid.dimension());
    }
    return {std::move(values)};
  }
  if (piece != Piece{}) return project(function, grid, piece);
  const auto found = std::ranges::find_if(recent_, [&](const Recent& entry) {
    return entry.resolution == grid.resolution() && entry.parameters == parameters;
  });
  if (found != recent_.end()) return found->values;
  if (recent_.size() == 4) recent_.erase(recent_.begin());
  return recent_.emplace_back(Recent{grid.resolution(), parameters, project(function, grid, piece)}).values;
}

NodalValues Datum::project(const BoxFunction& function, const spectral::Grid& grid,
                           const Piece& piece) const {
  Chart chart{grid.box(), piece};
  std::vector<int> degrees;
  for (const int a : free_axes(piece, grid.dimension())) {
    chart.maps[a] = grid.axis(a).spec().map;
    degrees.push_back(grid.axis(a).degree());
  }
  const Basis basis = grid.axis(0).spec().basis;
  const spectral::Sampler samples = sampler(function, chart);
  const double tolerance = quadrature_tolerance(demands_.projection_tolerance, degrees.size());
  auto texture =
      formula_.has_externals() ? spectral::project_texture(basis, degrees, samples, tolerance) : std::nullopt;
  spectral::Projection projection =
      texture ? std::move(*texture) : spectral::project(basis, degrees, samples, tolerance);
  if (!std::isfinite(projection.error) || !std::isfinite(max_abs(projection.values))) {
    throw InvalidInput(option_, "it is not finite, or has a singularity that cannot be integrated");
  }
  double mean = 0;
  for (const double value : projection.values) mean += std::abs(value) / projection.values.size();
  return {std::move(projection.values), mean > 0 ? projection.error / mean : 0};
}

double Datum::fill(const spectral::Grid& grid, const formula::Parameters& parameters, Span full) const {
  double error = 0;
  for (const Piece& piece : where_) {
    spectral::Slice slice;
    for (int a = 0; a < grid.dimension(); ++a) {
      slice.shape.extent[a] = piece[a] == 0 ? grid.interior().extent[a] : 1;
      slice.first[a] = piece[a] > 0 ? grid.axis(a).degree() : 1 + piece[a];
    }
    const NodalValues part = on(grid, parameters, piece);
    spectral::for_each_index(slice, grid.full(),
                             [&](std::size_t i, std::size_t j) { full[j] = part.values[i]; });
    error = std::max(error, part.error);
  }
  return error;
}

Data::Data(equations::Model problem_model, const formula::Parameters& parameters, double tolerance,
           bool project_sources)
    : model(std::move(problem_model)),
      g(model.g(), "g", pieces(model.dimension(), 1, 3), parameters, model.box(parameters), {tolerance}),
      bc_value(model.bc_value(), "bc-value", pieces(model.dimension(), 1, 1), parameters,
               model.box(parameters), {tolerance}) {
  const auto equation = model.equation(Form::plain);
  for (const equations::Coefficient& coefficient : equation->coefficients()) {
    const Demands demands{coefficient.is_source && project_sources ? tolerance : 0,
                          !coefficient.is_conditional};
    coefficients.emplace_back(coefficient.formula, coefficient.option, std::vector<Piece>(1), parameters,
                              model.box(parameters), demands);
  }
}

bool Data::is_rough() const {
  return g.is_rough() || bc_value.is_rough() || std::ranges::any_of(coefficients, &Datum::is_rough);
}

}  // namespace specvmm::galerkin
