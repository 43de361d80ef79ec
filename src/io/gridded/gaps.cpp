/// Data that is NaN outside a curved region, as the grids written for one are.
#include <fmt/format.h>
#include <algorithm>
#include "geometry/box.hpp"
#include "io/gridded/data.hpp"
#include "spectral/tabulate.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

/// Beyond this many layers of points the spline inside hardly feels the values.
constexpr int sloping_layers = 6;

/// The polynomial through at most `most` known points, from a gap's neighbour on along one axis, at the gap.
/// Returns that value, and the number of points.
std::pair<double, int> continued(const GriddedData& data, std::size_t gap, std::size_t axis,
                                 std::size_t stride, int direction, int most) {
  const std::vector<double>& x = data.axes[axis];
  const auto own = static_cast<std::ptrdiff_t>(gap / stride % x.size());
  const auto value = [&](std::ptrdiff_t k) { return data.values[gap + k * direction * stride]; };
  const auto place = [&](std::ptrdiff_t k) { return own + k * direction; };
  int count = 0;
  while (count < most && place(count + 1) >= 0 && place(count + 1) < std::ssize(x) &&
         !std::isnan(value(count + 1)))
    ++count;
  double sum = 0;
  for (int k = 1; k <= count; ++k) {
    double term = value(k);
    for (int m = 1; m <= count; ++m)
      term *= m == k ? 1 : (x[own] - x[place(m)]) / (x[place(k)] - x[place(m)]);
    sum += term;
  }
  return {sum, count};
}

/// The mean over the directions that have the most points; NaN if none has any.
double from_neighbours(const GriddedData& data, std::size_t gap, int most) {
  std::array<double, 4> sums{};
  std::array<int, 4> counts{};
  std::size_t stride = data.values.size();
  for (std::size_t axis = 0; axis < data.axes.size(); ++axis) {
    stride /= data.axes[axis].size();
    for (const int direction : {-1, 1}) {
      const auto [value, points] = continued(data, gap, axis, stride, direction, most);
      sums[points] += value;
      ++counts[points];
    }
  }
  while (most > 0 && counts[most] == 0) --most;
  return most > 0 ? sums[most] / counts[most] : NAN;
}

}  // namespace

void refuse_gaps(const GriddedData& data, const std::string& option) {
  if (!data.gap.empty()) throw InvalidInput(option, data.gap);
}

void fill_gaps(GriddedData& data, const geometry::Region& region, const std::string& option) {
  if (data.gap.empty() || !region.is_curved() || std::ssize(data.axes) != region.dimension())
    return refuse_gaps(data, option);
  spectral::Coordinates axes = data.axes;
  for (std::size_t a = 0; a < axes.size() && !data.has_coordinates; ++a)
    axes[a] = spectral::evenly_spaced(region.bounds()[a], static_cast<int>(axes[a].size()));
  std::vector<std::size_t> gaps;
  for (std::size_t i = 0; i < data.values.size(); ++i) {
    if (!std::isnan(data.values[i])) continue;
    const geometry::Location found = region.locate(spectral::point_at(axes, i));
    if (found.is_inside && region.depth(found.position) > 1e-6)
      throw InvalidInput(option, fmt::format("'{}' has no value at {}, which is inside the domain",
                                             data.source, region.describe(found.position)));
    gaps.push_back(i);
  }
  if (gaps.size() == data.values.size()) refuse_gaps(data, option);
  for (int layer = 0; layer < sloping_layers; ++layer) {
    std::vector<double> found;
    for (const std::size_t gap : gaps) found.push_back(from_neighbours(data, gap, layer == 0 ? 3 : 2));
    for (std::size_t k = 0; k < gaps.size(); ++k) data.values[gaps[k]] = found[k];
    std::erase_if(gaps, [&](std::size_t gap) { return !std::isnan(data.values[gap]); });
  }
  for (; !gaps.empty(); std::ranges::reverse(gaps))
    std::erase_if(
        gaps, [&](std::size_t gap) { return !std::isnan(data.values[gap] = from_neighbours(data, gap, 1)); });
  data.gap.clear();
}

}  // namespace specvmm::io
