/// From points in any order to a tensor grid.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "io/gridded/data.hpp"

namespace specvmm::io {

/// At least one row of `width` numbers. The coordinates come first, and are finite.
struct PointRows {
  std::size_t width = 0;
  std::vector<double> numbers;
  /// Each row's line in its file.
  std::vector<std::size_t> lines;
};

/// Whether the first `dimension` columns hold each point of a grid just once.
bool is_grid(const PointRows& rows, std::size_t dimension);

/// The last column is the value. Throws InvalidInput without an option, naming a line, where a point is
/// missing, repeated or off the grid.
GriddedData to_grid(const PointRows& rows, const std::string& source);

}  // namespace specvmm::io
