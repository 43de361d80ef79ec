/// Users' gridded values, from a file or from memory, as a function of position. docs/data.md has the
/// formats.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "geometry/region.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::io {

/// Values on a tensor grid in 2-D or 3-D, with at least two points along each axis.
struct GriddedData {
  /// What messages call it, such as the file's path.
  std::string source;
  /// The ascending coordinates along x, y and z. Without `has_coordinates` they are 0, 1, 2, ...
  std::vector<std::vector<double>> axes;
  /// The last axis fastest.
  std::vector<double> values;
  bool has_coordinates = false;
  /// Its values are then greys from 0 (black) to 1, and its top row is the last along y.
  bool is_image = false;
  /// Unless this is empty, some values are NaN, and it says where one is. All others are finite.
  std::string gap{};

  /// From the first coordinate to the last.
  [[nodiscard]] std::vector<Bounds> extent() const;
};

/// Throws InvalidInput for `option` if the data has a gap.
void refuse_gaps(const GriddedData& data, const std::string& option);

/// Continues the values into the gaps that are outside a region, and refuses any other. Data without
/// coordinates spans its bounds.
void fill_gaps(GriddedData& data, const geometry::Region& region, const std::string& option);

/// A table, a matrix, .npy or .npz arrays or a PNG image, told apart by the content. From a table with
/// several columns of values it takes the one called `column`, or else u or value. With `is_line`, two
/// columns are x and the value, and one column or row is values. Throws InvalidInput for `option`, or
/// FileError.
GriddedData read_data(const std::string& path, const std::string& option = "data",
                      const std::string& column = "", bool is_line = false);
/// The same for a file's bytes. Throws InvalidInput without an option.
GriddedData parse_data(std::string bytes, const std::string& source, const std::string& column = "",
                       bool is_line = false);

/// From values[i][j][k] at (xᵢ, yⱼ, zₖ), the last index fastest. `axes` is empty, or has the coordinates
/// along each axis, ascending or descending. Throws InvalidInput without an option.
GriddedData make_data(std::string source, const std::vector<std::size_t>& shape, std::vector<double> values,
                      std::vector<std::vector<double>> axes = {});

/// The same for a matrix where a line is wanted: a single row or column is values, and two columns are x and
/// the value.
GriddedData line_or_matrix(std::string source, const std::vector<std::size_t>& shape,
                           std::vector<double> values);

/// The interpolating spline, which is thread-safe and cheap to copy. Data without coordinates is spread
/// evenly over the box, from bound to bound. Throws InvalidInput for `option` if the data has another
/// dimension or does not cover the box, and so does the function if it is asked for a point that the data
/// does not cover.
Function interpolate(GriddedData data, const std::vector<Bounds>& box, const std::string& option = "data");

}  // namespace specvmm::io
