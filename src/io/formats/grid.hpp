/// Uniform output grids, visited a slab at a time so that memory does not grow with the grid.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "geometry/region.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::io {

/// A tensor grid, as the coordinates along each axis. Its points are ordered with the last axis fastest.
using Grid = std::vector<std::vector<double>>;

/// `counts[a]` ≥ 2 equally spaced points along axis a, with the ends exactly on the bounds.
Grid uniform_grid(const std::vector<Bounds>& box, const std::vector<int>& counts);

/// The same for the positions of one cover of a region.
Grid fitted_grid(const geometry::Region& region, const std::vector<int>& counts);

std::size_t point_count(const Grid& grid);

/// Visits sub-grids of at most `most_points` points that together list the grid's points in order.
void for_each_slab(const Grid& grid, const std::function<void(const Grid&)>& visit,
                   std::size_t most_points = std::size_t{1} << 17);

}  // namespace specvmm::io
