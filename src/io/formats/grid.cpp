#include "io/formats/grid.hpp"

#include <algorithm>
#include "spectral/tabulate.hpp"

namespace specvmm::io {
namespace {

/// Sampling builds a matrix of (points along an axis) × degree, which this keeps small.
constexpr std::size_t longest_side = 8192;

/// A slab takes whole trailing axes, part of one more, and a single point along the rest.
std::vector<std::size_t> slab_shape(const Grid& grid, std::size_t room) {
  std::vector<std::size_t> shape(grid.size());
  for (std::size_t axis = grid.size(); axis-- > 0;) {
    shape[axis] = std::min({grid[axis].size(), room, longest_side});
    room = shape[axis] == grid[axis].size() ? room / shape[axis] : 1;
  }
  return shape;
}

void visit_slabs(const Grid& grid, const std::vector<std::size_t>& shape, std::size_t axis, Grid& slab,
                 const std::function<void(const Grid&)>& visit) {
  if (axis == grid.size()) return visit(slab);
  const std::vector<double>& all = grid[axis];
  for (std::size_t first = 0; first < all.size(); first += shape[axis]) {
    slab[axis].assign(all.data() + first, all.data() + std::min(first + shape[axis], all.size()));
    visit_slabs(grid, shape, axis + 1, slab, visit);
  }
}

}  // namespace

Grid uniform_grid(const std::vector<Bounds>& box, const std::vector<int>& counts) {
  Grid grid;
  for (std::size_t axis = 0; axis < box.size(); ++axis)
    grid.push_back(spectral::evenly_spaced(box[axis], counts[axis]));
  return grid;
}

Grid fitted_grid(const geometry::Region& region, const std::vector<int>& counts) {
  std::vector<Bounds> box;
  for (int axis = 0; axis < region.dimension(); ++axis) box.push_back(own_positions(region.role(axis)));
  return uniform_grid(box, counts);
}

std::size_t point_count(const Grid& grid) { return spectral::shape_of(grid).size(); }

void for_each_slab(const Grid& grid, const std::function<void(const Grid&)>& visit, std::size_t most_points) {
  Grid slab(grid.size());
  visit_slabs(grid, slab_shape(grid, most_points), 0, slab, visit);
}

}  // namespace specvmm::io
