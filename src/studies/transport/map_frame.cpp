#include "studies/transport/map_frame.hpp"

#include <algorithm>
#include <cmath>

#include "refinement/resolution.hpp"
#include "spectral/tabulate.hpp"

namespace specvmm::studies {

namespace {

/// With polynomials in place of waves, of a degree that holds them all to rounding.
spectral::Resolution unrolled(spectral::Resolution resolution) {
  for (spectral::AxisSpec& axis : resolution) {
    if (axis.ends == spectral::periodic && axis.role != spectral::Role::angle)
      axis = {Basis::chebyshev, axis.degree * 8 / 5 + 33, {}};
  }
  return resolution;
}

}  // namespace

spectral::Resolution open_resolution(const geometry::Region& region, Basis basis) {
  spectral::Resolution resolution = refinement::coarsest(region, basis, {});
  for (spectral::AxisSpec& axis : resolution)
    axis.ends = axis.role == spectral::Role::angle
                    ? spectral::periodic
                    : spectral::Ends{spectral::End::natural, spectral::End::natural};
  return resolution;
}

MapFrame::MapFrame(const std::shared_ptr<const geometry::Region>& from,
                   const std::shared_ptr<const geometry::Region>& onto)
    : from_(from->bounds()),
      onto_(onto->bounds()),
      is_curved_(from->is_curved() || onto->is_curved()),
      region_(from) {
  if (is_curved_) {
    common_ = from_;
    stretch_.assign(from_.size(), 1);
    return;
  }
  for (std::size_t a = 0; a < from_.size(); ++a) {
    const double side = from_[a].upper - from_[a].lower;
    stretch_.push_back((onto_[a].upper - onto_[a].lower) / side);
    const double half = side * std::sqrt(stretch_[a]) / 2;
    common_.push_back({-half, half});
  }
  region_ = geometry::make_box(common_);
}

double MapFrame::onto_scale() const { return std::sqrt(std::ranges::max(stretch_)); }
double MapFrame::from_scale() const { return 1 / std::sqrt(std::ranges::min(stretch_)); }

double MapFrame::affine_part(int axis, double x) const {
  return x * (x / 2 +
              (is_curved_ ? 0 : (onto_[axis].lower + onto_[axis].upper) / (2 * std::sqrt(stretch_[axis]))));
}

geometry::Field MapFrame::potential(const geometry::Field& displacement) const {
  const geometry::Mesh grid = displacement.mesh().with(unrolled(displacement.resolution()));

  Vector values =
      grid.resolution() == displacement.resolution() ? displacement.values() : displacement.on(grid).values();
  const std::vector<Vector> points = region_->points(grid.positions());
  for (int a = 0; a < grid.dimension(); ++a) {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] += affine_part(a, points[a][i]);
  }
  return {is_curved_ ? grid : geometry::Mesh(grid.resolution(), geometry::make_box(from_)),
          std::move(values)};
}

double MapFrame::rounding(const spectral::Grid& solved, bool for_inverse) const {
  const spectral::Grid grid(unrolled(solved.resolution()));
  double size = 0;
  double spacing = INFINITY;
  for (int a = 0; a < grid.dimension(); ++a) {
    size += std::max(std::abs(affine_part(a, common_[a].lower)), std::abs(affine_part(a, common_[a].upper)));
    const spectral::Axis& axis = grid.axis(a);
    const double finer = for_inverse ? 5 * std::pow(std::max(1.0, 32.0 / axis.degree()), 2) : 1;
    spacing = std::min(spacing, (axis.positions()[1] + 1) * region_->length(a) / (2 * finer));
  }
  return 2e-15 * size / spacing;
}

}  // namespace specvmm::studies
