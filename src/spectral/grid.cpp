#include "spectral/grid.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace specvmm::spectral {
namespace {

Slice interior_slice(const Grid& grid) { return {grid.interior(), {1, 1, grid.dimension() - 2}}; }

}  // namespace

std::vector<int> degrees(const Resolution& resolution) {
  std::vector<int> all;
  for (const AxisSpec& axis : resolution) all.push_back(axis.degree);
  return all;
}

Point point_at(const Coordinates& coordinates, std::size_t index) {
  Point point{};
  for (std::size_t a = coordinates.size(); a-- > 0;) {
    point[a] = coordinates[a][index % coordinates[a].size()];
    index /= coordinates[a].size();
  }
  return point;
}

std::vector<double> evenly_spaced(const Bounds& bounds, int count) {
  std::vector<double> values(count);
  for (int i = 0; i < count; ++i) values[i] = bounds.lower + (bounds.upper - bounds.lower) * i / (count - 1);
  values.back() = bounds.upper;
  return values;
}

std::vector<double> subdivided(const std::vector<double>& values, int parts) {
  std::vector<double> all{values[0]};
  for (std::size_t i = 1; i < values.size(); ++i) {
    const std::vector<double> between = evenly_spaced({values[i - 1], values[i]}, parts + 1);
    all.insert(all.end(), between.begin() + 1, between.end());
  }
  return all;
}

Grid::Grid(const Resolution& resolution) {
  for (const AxisSpec& spec : resolution) {
    full_.extent[axes_.size()] = spec.degree + 1;
    interior_.extent[axes_.size()] = spec.degree - 1;
    axes_.push_back(Axis::get(spec));
  }
}

Resolution Grid::resolution() const {
  Resolution all;
  for (const auto& axis : axes_) all.push_back(axis->spec());
  return all;
}

int Grid::highest_degree() const { return std::ranges::max(full_.extent) - 1; }

Coordinates Grid::positions() const {
  Coordinates all;
  for (const auto& axis : axes_) all.push_back(axis->positions());
  return all;
}

Coordinates Grid::interior_positions() const {
  Coordinates all = positions();
  for (std::vector<double>& line : all) line = {line.begin() + 1, line.end() - 1};
  return all;
}

Vector Grid::evaluate(const Vector& values, const Coordinates& positions,
                      std::array<int, 3> derivative) const {
  std::vector<AxisOperator> operators;
  for (int a = 0; a < dimension(); ++a)
    operators.push_back(axis(a).evaluation(positions[a], derivative[a]).packed(Symmetry::none));
  return apply_each(operators, full_, values.data());
}

Vector Grid::interpolate(const Vector& values, const Grid& other) const {
  if (other.resolution() == resolution()) return values;
  std::vector<AxisOperator> operators;
  for (int a = 0; a < dimension(); ++a) {
    const bool repeats = a > 0 && axes_[a] == axes_[a - 1] && other.axes_[a] == other.axes_[a - 1];
    operators.push_back(repeats ? operators.back()
                                : axis(a).evaluation(other.axis(a).positions()).packed(Symmetry::even));
  }
  return apply_each(operators, full_, values.data());
}

double Grid::integral(const Vector& values) const {
  std::vector<AxisOperator> sums;
  for (const auto& axis : axes_) sums.push_back(axis->integral());
  return apply_each(sums, full_, values.data())[0];
}

void Grid::gather(const double* full, double* interior) const {
  for_each_index(interior_slice(*this), full_, [&](std::size_t i, std::size_t j) { interior[i] = full[j]; });
}

void Grid::scatter(const double* interior, double* full) const {
  for_each_index(interior_slice(*this), full_, [&](std::size_t i, std::size_t j) { full[j] = interior[i]; });
}

Vector Grid::faces(int a, const double* full) const {
  Slice slice = interior_slice(*this);
  slice.shape.extent[a] = 2;
  slice.first[a] = 0;
  slice.stride[a] = axis(a).degree();
  Vector values(slice.shape.size());
  for_each_index(slice, full_, [&](std::size_t i, std::size_t j) { values[i] = full[j]; });
  return values;
}

// The axes that shrink most go first, which keeps the intermediate arrays small.
Vector apply_each(const std::vector<AxisOperator>& operators, Shape shape, const double* in) {
  std::vector<int> order(operators.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](int a) { return 1.0 * operators[a].rows() / operators[a].columns(); });
  Vector result;
  for (const int a : order) {
    const Shape next = shape.with(a, operators[a].rows());
    Vector out(next.size());
    operators[a].apply(shape, a, in, out.data());
    result = std::move(out);
    in = result.data();
    shape = next;
  }
  return result;
}

}  // namespace specvmm::spectral
