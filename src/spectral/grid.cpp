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

bool contains(const Bounds& bounds, double x) {
  const auto [lower, upper] = bounds;
  const double slack = 1e-12 * (upper - lower) + 4e-16 * std::max(std::abs(lower), std::abs(upper));
  return x >= lower - slack && x <= upper + slack;
}

std::vector<double> evenly_spaced(const Bounds& bounds, int count) {
  std::vector<double> values(count);
  for (int i = 0; i < count; ++i) values[i] = bounds.lower + (bounds.upper - bounds.lower) * i / (count - 1);
  values.back() = bounds.upper;
  return values;
}

Grid::Grid(const Resolution& resolution, std::vector<Bounds> box) : box_(std::move(box)) {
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

double Grid::position(int a, double x) const {
  return ((x - box_[a].lower) - (box_[a].upper - x)) / (box_[a].upper - box_[a].lower);
}

std::vector<double> Grid::nodes(int a) const {
  std::vector<double> x = axis(a).positions();
  for (double& value : x) value = coordinate(box_[a], value);
  return x;
}

Coordinates Grid::all_nodes() const {
  Coordinates all;
  for (int a = 0; a < dimension(); ++a) all.push_back(nodes(a));
  return all;
}

Coordinates Grid::interior_nodes() const {
  Coordinates all = all_nodes();
  for (std::vector<double>& line : all) line = {line.begin() + 1, line.end() - 1};
  return all;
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
