/// Gridded values from arrays, as NumPy holds them in memory and in .npy and .npz files.
#pragma once

#include <optional>

#include "io/gridded/data.hpp"

namespace specvmm::io {

struct NumberArray {
  std::vector<std::size_t> shape;
  /// The last index fastest.
  std::vector<double> numbers;
};

/// From the coordinates, if there are any, and then the values. Coordinates are given along the axes, as in
/// make_data, or for every value, as a meshgrid or a list of points has them. Axes of length 1, which
/// MATLAB's vectors have, do not count. Throws InvalidInput without an option.
GriddedData from_arrays(const std::string& source, std::vector<NumberArray> arrays);

/// Nothing if the bytes are not those of a .npy or .npz file. The arguments are as for parse_data.
std::optional<GriddedData> parse_arrays(std::string_view bytes, const std::string& source,
                                        const std::string& column, bool is_line);

}  // namespace specvmm::io
