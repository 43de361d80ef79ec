/// Where features are in a region, and which grids see them.
#include <fmt/format.h>
#include <algorithm>
#include <numbers>
#include "data/features.hpp"
#include "geometry/curved.hpp"

namespace specvmm::data {
namespace {

constexpr double rim_share = 1e-8;
/// A diameter is focused on a feature that is no wider than this, and within so many widths of the centre.
constexpr double widest_focus = 0.02;
constexpr double focus_reach = 6;
/// A small share of a whole turn may still be broad beside the region.
constexpr double narrow_arc = 1.0 / 8;

/// That of a step as a polynomial in the coordinates, where a distance counts as one of twice the degree.
double polynomial_degree(const formula::Enclosure::Step& step, const std::vector<double>& degrees) {
  using formula::Op;
  const double a = degrees[step.arguments[0]];
  const double b = degrees[step.arguments[1]];
  if (step.is_opaque) return INFINITY;
  if ((step.axes & std::bitset<4>(0b111)).none()) return 0;
  if (step.op == Op::coordinate) return 1;
  if (step.op == Op::add || step.op == Op::subtract || step.op == Op::negate) return std::max(a, b);
  if (step.op == Op::hypot) return 2 * std::max(a, b);
  return step.op == Op::multiply || (step.op == Op::divide && b == 0) ? a + b : INFINITY;
}

}  // namespace

// A few samples show whether a polynomial of low degree is radial, and so then is any function of those.
bool is_radial(const formula::Formula& formula, const formula::Parameters& parameters,
               const geometry::Region& region) {
  if (!region.is_curved()) return false;
  const formula::Enclosure enclosure = in_cells(formula.enclosure(), parameters, region);
  const std::vector<formula::Enclosure::Step>& steps = enclosure.steps();
  std::vector<bool> varies(steps.size());
  std::array<std::vector<double>, 2> values;
  for (const spectral::Point& s :
       {spectral::Point{0.93, 0.137, 0.211}, {0.41, -0.719, -0.353}, {0.67, 0.883, 0.067}}) {
    enclosure.evaluate({s[0], s[1], s[2], 0.37}, values[0]);
    enclosure.evaluate({s[0], 0, is_round(region.role(2)) ? 0 : s[2], 0.37}, values[1]);
    for (std::size_t k = 0; k < steps.size(); ++k)
      varies[k] = varies[k] || !(std::abs(values[0][k] - values[1][k]) <= 1e-14 * std::abs(values[0][k]));
  }
  std::vector<double> degrees(steps.size());
  for (std::size_t k = 1; k < steps.size(); ++k) {
    degrees[k] = polynomial_degree(steps[k], degrees);
    const bool inherits =
        steps[k].is_opaque || std::ranges::any_of(steps[k].arguments, [&](int own) { return varies[own]; });
    if (steps[k].op != formula::Op::coordinate)
      varies[k] = inherits && (varies[k] || degrees[k] > 4 || steps[k].axes[time_axis]);
  }
  return !varies.back();
}

Extent cell_of(const geometry::Region& region, const geometry::Piece& piece, Bounds time) {
  Extent cell{{{0, 0}, {0, 0}, {0, 0}, time}};
  for (int a = 0; a < region.dimension(); ++a) {
    const auto [lower, upper] = region.is_curved() ? own_positions(region.role(a)) : region.bounds()[a];
    cell[a] = piece[a] != 0 && is_round(region.role(a))
                  ? Bounds{0, 0}
                  : Bounds{piece[a] > 0 ? upper : lower, piece[a] < 0 ? lower : upper};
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
  const auto tangents = [&region](const Extent& cell) {
    return as_curved(region).tangents({cell[0], cell[1], cell[2]});
  };
  const auto place = [&region](const formula::Place& position) {
    const auto [x, y, z] = region.point({position[0], position[1], position[2]});
    return formula::Place{x, y, z, position[time_axis]};
  };
  return formulas.at(parameters)
      .through({enclose, tangents, place, is_round(region.role(2)) ? 0b111U : 0b11U});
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
  std::vector<Feature> all = find_features(in_cells(formula.enclosure(), parameters, region), cell).narrow;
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
      if (is_round(region.role(a)) && feature.width[a] > narrow_arc * region.longest())
        feature.width[a] = INFINITY;
      const Bounds round = own_positions(region.role(a));
      if (is_round(region.role(a)) && cell[a].lower == cell[a].upper)
        feature.sides[a] = unit * (round.upper - round.lower);
    }
  }
  std::erase_if(all, [](const Feature& feature) { return std::ranges::min(feature.width) == INFINITY; });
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
    if (region.role(a) != spectral::Role::diameter || spacing > widest_focus ||
        std::abs(s) >= focus_reach * spacing)
      continue;
    other.focus_width = spacing;
    other.degree[a] = std::numbers::pi * std::asinh(1 / spacing) * focus_reach;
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
