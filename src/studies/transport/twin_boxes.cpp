#include "studies/transport/twin_boxes.hpp"

#include <algorithm>
#include <cmath>

#include "spectral/tabulate.hpp"

namespace specvmm::studies {

namespace {

/// With polynomials in place of waves, of a degree that holds them all to rounding.
spectral::Resolution unrolled(spectral::Resolution resolution) {
  for (spectral::AxisSpec& axis : resolution) {
    if (axis.ends == spectral::periodic) axis = {Basis::chebyshev, axis.degree * 8 / 5 + 33, {}};
  }
  return resolution;
}

}  // namespace

TwinBoxes::TwinBoxes(std::vector<Bounds> from, std::vector<Bounds> onto)
    : from_(std::move(from)), onto_(std::move(onto)) {
  for (std::size_t a = 0; a < from_.size(); ++a) {
    const double side = from_[a].upper - from_[a].lower;
    stretch_.push_back((onto_[a].upper - onto_[a].lower) / side);
    const double half = side * std::sqrt(stretch_[a]) / 2;
    common_.push_back({-half, half});
  }
}

double TwinBoxes::onto_scale() const { return std::sqrt(std::ranges::max(stretch_)); }
double TwinBoxes::from_scale() const { return 1 / std::sqrt(std::ranges::min(stretch_)); }

std::vector<double> TwinBoxes::affine_part(const spectral::Grid& grid, int axis) const {
  const double shift = (onto_[axis].lower + onto_[axis].upper) / (2 * std::sqrt(stretch_[axis]));
  std::vector<double> terms = geometry::Box(common_).lines(grid.positions())[axis];
  for (double& x : terms) x *= x / 2 + shift;
  return terms;
}

geometry::Field TwinBoxes::potential(const geometry::Field& displacement) const {
  const geometry::Mesh grid = displacement.mesh().with(unrolled(displacement.resolution()));
  spectral::Coordinates terms;
  for (int a = 0; a < grid.dimension(); ++a) terms.push_back(affine_part(grid, a));
  Vector values =
      grid.resolution() == displacement.resolution() ? displacement.values() : displacement.on(grid).values();
  for (int a = 0; a < grid.dimension(); ++a) combine(1, values, 1, spectral::spread_along(a, terms), values);
  return {{grid.resolution(), geometry::make_box(from_)}, std::move(values)};
}

double TwinBoxes::rounding(const spectral::Grid& solved, bool for_inverse) const {
  const spectral::Grid grid(unrolled(solved.resolution()));
  double size = 0;
  double spacing = INFINITY;
  for (int a = 0; a < grid.dimension(); ++a) {
    size += max_abs(affine_part(grid, a));
    const spectral::Axis& axis = grid.axis(a);
    const double finer = for_inverse ? 5 * std::pow(std::max(1.0, 32.0 / axis.degree()), 2) : 1;
    spacing = std::min(spacing, (axis.positions()[1] + 1) * common_[a].upper / finer);
  }
  return 2e-15 * size / spacing;
}

}  // namespace specvmm::studies
