/// Where features are in a region, and which grids see them.
#include <fmt/format.h>
#include <algorithm>
#include <numbers>
#include "data/features.hpp"
#include "geometry/box.hpp"

namespace specvmm::data {
namespace {

constexpr double rim_share = 1e-8;

/// Whether the formula keeps its value all the way round, as on a ring. Boxes around curved cells do not show
/// that.
bool is_even_around(const formula::Enclosure& formula, const Feature& feature, int axis) {
  formula::Place place{feature.position[0], feature.position[1], feature.position[2],
                       feature.cell[time_axis].lower};
  std::vector<double> steps;
  formula.evaluate(place, steps, true);
  const double own = steps.back();
  return std::ranges::all_of(std::array{0.013, 0.11, 0.37, 0.83, 1.29, 1.71}, [&](double turn) {
    place[axis] = std::remainder(feature.position[axis] + turn, 2);
    formula.evaluate(place, steps, true);
    return std::abs(steps.back() - own) <= 1e-6 * (feature.values.upper - feature.values.lower);
  });
}

}  // namespace

Extent cell_of(const geometry::Region& region, const geometry::Piece& piece, Bounds time) {
  Extent cell{{{0, 0}, {0, 0}, {0, 0}, time}};
  for (int a = 0; a < region.dimension(); ++a) {
    const auto [lower, upper] = region.is_curved() ? own_positions(region.role(a)) : region.bounds()[a];
    cell[a] = {piece[a] > 0 ? upper : lower, piece[a] < 0 ? lower : upper};
  }
  return cell;
}

formula::Enclosure in_cells(const formula::Enclosure& formulas, const formula::Parameters& parameters,
                            const geometry::Region& region) {
  if (!region.is_curved()) return formulas.at(parameters);
  const auto enclose = [&region](const Extent& cell) {
    const auto [x, y, z] = region.enclose({cell[0], cell[1], cell[2]});
    return Extent{x, y, z, cell[time_axis]};
  };
  const auto place = [&region](const formula::Place& position) {
    const auto [x, y, z] = region.point({position[0], position[1], position[2]});
    return formula::Place{x, y, z, position[time_axis]};
  };
  return formulas.at(parameters).through({enclose, place, is_round(region.role(2)) ? 0b111U : 0b11U});
}

Extent without_rim(Extent cell) {
  for (int a = 0; a < 3; ++a) {
    const double rim = rim_share * (cell[a].upper - cell[a].lower);
    cell[a] = {cell[a].lower + rim, cell[a].upper - rim};
  }
  return cell;
}

Feature feature_at(const geometry::Region& region, const spectral::Point& position) {
  const geometry::ChartTaylor chart = region.taylor(position);
  Feature feature{.position = position, .point = chart.point};
  for (int a = 0; a < region.dimension(); ++a) feature.stretch[a] = std::max(norm(chart.first[a]), 1e-300);
  return feature;
}

std::vector<Feature> narrow_features(const formula::Formula& formula, const formula::Parameters& parameters,
                                     const geometry::Region& region, const Extent& cell) {
  const formula::Enclosure enclosure = in_cells(formula.enclosure(), parameters, region);
  std::vector<Feature> all = find_features(enclosure, cell).narrow;
  for (Feature& feature : all) {
    for (int a = 0; a < region.dimension(); ++a) {
      const double middle = (feature.cell[a].lower + feature.cell[a].upper) / 2;
      feature.position[a] = region.is_curved() ? middle : geometry::position(region.bounds()[a], middle);
    }
    const Feature there = feature_at(region, feature.position);
    feature.point = there.point;
    feature.stretch = there.stretch;
    for (int a = 0; a < region.dimension(); ++a) {
      const double unit = region.is_curved() ? feature.stretch[a] : 1;
      feature.sides[a] = unit * (feature.cell[a].upper - feature.cell[a].lower);
      feature.width[a] *= unit;
      if (is_round(region.role(a)) && feature.width[0] < INFINITY && is_even_around(enclosure, feature, a))
        feature.width[a] = INFINITY;
    }
  }
  return all;
}

void Unseen::add(const Unseen& other) {
  const double sum = error + other.error;
  if (other.error > error) *this = other;
  error = sum;
}

// Lobatto nodes are about (π/N) √(1 − s² + (π/2N)²) apart.
void Unseen::add(double effect, const Feature& cause, const geometry::Region& region) {
  Unseen other{effect};
  for (int a = 0; a < region.dimension(); ++a) {
    const double s = cause.position[a];
    const double spacing = cause.width[a] / cause.stretch[a];
    other.degree[a] =
        (is_round(region.role(a)) ? 2 : std::numbers::pi * std::sqrt(1 - s * s + spacing / 2)) / spacing;
    if (cause.width[a] == INFINITY) other.degree[a] = 0;
  }
  const double width = std::ranges::min(cause.width);
  other.feature =
      region.describe(cause.position) + (width > 0 ? fmt::format(", about {:.1g} wide", width) : "");
  add(other);
}

bool resolves(const geometry::Mesh& mesh, const Feature& feature) {
  for (int a = 0; a < mesh.dimension(); ++a) {
    const std::vector<double>& nodes = mesh.axis(a).positions();
    const auto above = std::upper_bound(nodes.begin() + 1, nodes.end() - 1, feature.position[a]);
    if (2 * (above[0] - above[-1]) * feature.stretch[a] > feature.width[a]) return false;
  }
  return true;
}

}  // namespace specvmm::data
