#include "io/gridded/point_rows.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

using Index = std::array<std::size_t, 3>;

/// The grid that the rows' coordinates span, and the rows in its order.
struct Layout {
  Layout(const PointRows& rows, std::size_t dimension) : places(rows.lines.size()) {
    for (std::size_t axis = 0; axis < dimension; ++axis) add_axis(rows, axis);
    for (std::size_t row = 0; row < places.size(); ++row) places[row].second = row;
    std::ranges::sort(places);
  }

  /// Coordinates that differ only by rounding, as 0.3 and 0.1 + 0.2 do, are one.
  void add_axis(const PointRows& rows, std::size_t axis) {
    std::vector<double> all(places.size());
    for (std::size_t row = 0; row < all.size(); ++row) all[row] = rows.numbers[row * rows.width + axis];
    std::ranges::sort(all);
    const double rounding = 1e-12 * all.back() - 1e-12 * all.front();
    std::vector<double>& distinct = axes.emplace_back();
    for (const double x : all) {
      if (distinct.empty() || x - distinct.back() > rounding) distinct.push_back(x);
    }
    for (std::size_t row = 0; row < all.size(); ++row) {
      const double x = rows.numbers[row * rows.width + axis];
      places[row].first[axis] = std::ranges::upper_bound(distinct, x) - distinct.begin() - 1;
    }
    shape.push_back(distinct.size());
  }

  [[nodiscard]] double size() const {
    return std::accumulate(shape.begin(), shape.end(), 1.0, std::multiplies());
  }

  [[nodiscard]] auto first_repeat() const {
    return std::ranges::adjacent_find(places, {}, &std::pair<Index, std::size_t>::first);
  }

  [[nodiscard]] std::string describe(const Index& index) const {
    std::vector<double> point(axes.size());
    for (std::size_t axis = 0; axis < axes.size(); ++axis) point[axis] = axes[axis][index[axis]];
    return fmt::format("({})", fmt::join(point, ", "));
  }

  std::vector<std::vector<double>> axes;
  std::vector<std::size_t> shape;
  /// Each row's index in the grid, with the row's own number.
  std::vector<std::pair<Index, std::size_t>> places;
};

[[noreturn]] void refuse_row(const std::string& source, std::size_t line, const std::string& reason) {
  throw InvalidInput("", fmt::format("{}:{}: {}", source, line, reason));
}

/// A coordinate that only one row has is more likely a slip than the start of a whole line of holes.
void refuse_stray(const Layout& layout, const PointRows& rows, const std::string& source) {
  for (std::size_t axis = 0; axis < layout.axes.size(); ++axis) {
    std::vector<std::size_t> counts(layout.shape[axis]);
    for (const auto& [index, row] : layout.places) ++counts[index[axis]];
    for (const auto& [index, row] : layout.places) {
      if (counts[index[axis]] > 1 || layout.size() <= 2.0 * static_cast<double>(counts.size())) continue;
      refuse_row(
          source, rows.lines[row],
          fmt::format("no other row has {} = {}, so this point is off the grid. Rows of x,y[,z],value must "
                      "fill a grid; interpolate scattered points onto one first.",
                      "xyz"[axis], layout.axes[axis][index[axis]]));
    }
  }
}

[[noreturn]] void refuse_hole(const Layout& layout, const PointRows& rows, const std::string& source) {
  Index hole{};
  std::size_t neighbour = layout.places.front().second;
  for (const auto& [index, row] : layout.places) {
    if (index != hole) break;
    neighbour = row;
    for (std::size_t axis = layout.shape.size(); axis-- > 0 && ++hole[axis] == layout.shape[axis];)
      hole[axis] = 0;
  }
  refuse_row(source, rows.lines[neighbour],
             fmt::format("the point {}, next to this one, has no row. The {} grid lacks {:.0f} in all.",
                         layout.describe(hole), fmt::join(layout.shape, " by "),
                         layout.size() - static_cast<double>(layout.places.size())));
}

}  // namespace

bool is_grid(const PointRows& rows, std::size_t dimension) {
  const Layout layout(rows, dimension);
  return std::ranges::min(layout.shape) > 1 && layout.size() == static_cast<double>(layout.places.size()) &&
         layout.first_repeat() == layout.places.end();
}

GriddedData to_grid(const PointRows& rows, const std::string& source) {
  Layout layout(rows, rows.width - 1);
  if (const auto repeat = layout.first_repeat(); repeat != layout.places.end()) {
    refuse_row(source, rows.lines[repeat[1].second],
               fmt::format("the point {} is also on line {}", layout.describe(repeat->first),
                           rows.lines[repeat->second]));
  }
  if (layout.size() > static_cast<double>(layout.places.size())) {
    refuse_stray(layout, rows, source);
    refuse_hole(layout, rows, source);
  }
  std::vector<double> values;
  values.reserve(layout.places.size());
  for (const auto& [index, row] : layout.places) values.push_back(rows.numbers[(row + 1) * rows.width - 1]);
  return make_data(source, layout.shape, std::move(values), std::move(layout.axes));
}

}  // namespace specvmm::io
