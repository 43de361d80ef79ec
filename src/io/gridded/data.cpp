#include "io/gridded/data.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

#include "io/file.hpp"
#include "io/gridded/arrays.hpp"
#include "io/gridded/data_table.hpp"
#include "io/gridded/png_reader.hpp"
#include "io/gridded/spline.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

constexpr std::size_t largest_file_in_mib = 1024;

/// "[3, 0]"
std::string index_text(std::vector<std::size_t> shape, std::size_t index) {
  for (std::size_t axis = shape.size(); axis-- > 0;) index /= std::exchange(shape[axis], index % shape[axis]);
  return fmt::format("[{}]", fmt::join(shape, ", "));
}

void reverse_axis(GriddedData& data, std::size_t axis) {
  std::ranges::reverse(data.axes[axis]);
  const std::size_t count = data.axes[axis].size();
  std::size_t stride = 1;
  for (std::size_t later = axis + 1; later < data.axes.size(); ++later) stride *= data.axes[later].size();
  for (std::size_t index = 0; index < data.values.size(); ++index) {
    const std::size_t i = index / stride % count;
    if (2 * i + 1 < count) std::swap(data.values[index], data.values[index + (count - 1 - 2 * i) * stride]);
  }
}

bool ascends(const std::vector<double>& axis) {
  return std::isfinite(axis.back() - axis.front()) &&
         std::ranges::adjacent_find(axis, [](double a, double b) { return !(a < b); }) == axis.end();
}

/// The data's extent, with room for coordinates that were rounded when they were written.
Bounds reach_of(const std::vector<double>& axis) {
  const auto slack = [&](double cell) { return std::min(0.05 * cell, 1e-3 * (axis.back() - axis.front())); };
  return {axis.front() - slack(axis[1] - axis[0]), axis.back() + slack(axis.back() - axis[axis.size() - 2])};
}

struct Coverage {
  std::string option;
  std::string source;
  std::vector<Bounds> extent;
  std::vector<Bounds> reach;

  void check(std::size_t axis, double x) const {
    if (x >= reach[axis].lower && x <= reach[axis].upper) return;
    throw InvalidInput(option,
                       fmt::format("'{0}' does not cover the box: its {1} runs from {2} to {3}, but the "
                                   "box reaches {1} = {4:.9g}. Give a --domain within the data.",
                                   source, "xyz"[axis], extent[axis].lower, extent[axis].upper, x));
  }
};

}  // namespace

std::vector<Bounds> GriddedData::extent() const {
  std::vector<Bounds> box;
  box.reserve(axes.size());
  for (const std::vector<double>& axis : axes) box.push_back({axis.front(), axis.back()});
  return box;
}

GriddedData make_data(std::string source, const std::vector<std::size_t>& shape, std::vector<double> values,
                      std::vector<std::vector<double>> axes) {
  GriddedData data{std::move(source), std::move(axes), std::move(values)};
  const auto refuse = [&](const std::string& reason) { throw InvalidInput("", data.source + ": " + reason); };
  if (shape.empty() || shape.size() > 3 || std::ranges::min(shape) < 2) {
    refuse(fmt::format("the values have the shape ({}), but need 1 to 3 axes with at least 2 points on each",
                       fmt::join(shape, ", ")));
  }
  if (std::accumulate(shape.begin(), shape.end(), 1.0, std::multiplies()) !=
      static_cast<double>(data.values.size()))
    refuse(fmt::format("{} values do not fill the shape ({})", data.values.size(), fmt::join(shape, ", ")));
  for (std::size_t i = 0; i < data.values.size(); ++i) {
    if (std::isfinite(data.values[i]) || (std::isnan(data.values[i]) && !data.gap.empty())) continue;
    data.gap = fmt::format("{}: the value at {} is {}", data.source, index_text(shape, i), data.values[i]);
    if (std::isinf(data.values[i])) refuse_gaps(data, "");
  }

  data.has_coordinates = !data.axes.empty();
  for (std::size_t axis = 0; axis < shape.size() && !data.has_coordinates; ++axis) {
    std::vector<double>& indices = data.axes.emplace_back(shape[axis]);
    std::iota(indices.begin(), indices.end(), 0.0);
  }
  if (!std::ranges::equal(data.axes, shape, {}, &std::vector<double>::size))
    refuse(fmt::format("the coordinates do not match the values' shape ({})", fmt::join(shape, ", ")));
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    if (data.axes[axis].front() > data.axes[axis].back()) reverse_axis(data, axis);
    if (!ascends(data.axes[axis]))
      refuse(fmt::format("the coordinates along {} must be finite, and ascend or descend", "xyz"[axis]));
  }
  return data;
}

GriddedData line_or_matrix(std::string source, const std::vector<std::size_t>& shape,
                           std::vector<double> values) {
  if (shape[0] == 1 || shape[1] == 1)
    return make_data(std::move(source), {shape[0] * shape[1]}, std::move(values));
  if (shape[1] != 2) return make_data(std::move(source), shape, std::move(values));
  std::array<std::vector<double>, 2> columns;
  for (std::size_t i = 0; i < values.size(); ++i) columns[i % 2].push_back(values[i]);
  return make_data(std::move(source), {shape[0]}, columns[1], {columns[0]});
}

GriddedData parse_data(std::string bytes, const std::string& source, const std::string& column,
                       bool is_line) {
  if (bytes.starts_with(png_magic)) return parse_png(bytes, source);
  if (std::optional<GriddedData> data = parse_arrays(bytes, source, column, is_line)) return std::move(*data);
  return parse_data_table(std::move(bytes), source, column, is_line);
}

GriddedData read_data(const std::string& path, const std::string& option, const std::string& column,
                      bool is_line) {
  try {
    return parse_data(read_file(path, option, largest_file_in_mib), path, column, is_line);
  } catch (const InvalidInput& error) {
    throw InvalidInput(option, error.reason());
  }
}

Function interpolate(GriddedData data, const std::vector<Bounds>& box, const std::string& option) {
  refuse_gaps(data, option);
  if (data.axes.size() != box.size()) {
    throw InvalidInput(option, fmt::format("'{}' has data in {}-D, but the box is in {}-D", data.source,
                                           data.axes.size(), box.size()));
  }
  Coverage coverage{option, data.source, {}, {}};
  for (std::size_t a = 0; a < box.size(); ++a) {
    std::vector<double>& axis = data.axes[a];
    for (std::size_t i = 0; i < axis.size() && !data.has_coordinates; ++i)
      axis[i] = std::lerp(box[a].lower, box[a].upper,
                          static_cast<double>(i) / static_cast<double>(axis.size() - 1));
    if (!ascends(axis))
      throw InvalidInput("domain", fmt::format("the interval in {} is empty or not finite", "xyz"[a]));
    coverage.extent.push_back({axis.front(), axis.back()});
    coverage.reach.push_back(reach_of(axis));
    for (const double bound : {box[a].lower, box[a].upper}) coverage.check(a, bound);
  }
  return [coverage, spline = std::make_shared<const Spline>(data.axes, std::move(data.values))](
             std::size_t count, const std::array<const double*, 3>& points, double* values) {
    for (std::size_t a = 0; a < coverage.reach.size(); ++a) {
      for (std::size_t i = 0; i < count; ++i) coverage.check(a, points[a][i]);
    }
    spline->evaluate(count, points, values);
  };
}

}  // namespace specvmm::io
