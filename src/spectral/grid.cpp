#include "spectral/grid.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace specvmm::spectral {
namespace {

/// For each index along an axis, the largest magnitude over the other axes.
std::vector<double> profile(const Shape& shape, int axis, const Vector& values) {
  std::size_t inner = 1;
  for (int a = axis + 1; a < 3; ++a) inner *= shape.extent[a];
  std::vector<double> largest(shape.extent[axis]);
  for (const double* next = values.data(); next < values.data() + values.size();) {
    for (double& value : largest) {
      value = std::max(value, inner == 1 ? std::abs(*next) : max_abs({next, inner}));
      next += inner;
    }
  }
  return largest;
}

/// The sizes are at Chebyshev nodes. The tail of one singularity is about eight nodes wide, and its skirt
/// falls slowly.
void find_peak(const std::vector<double>& sizes, Tail& tail) {
  const std::ptrdiff_t top = std::ranges::max_element(sizes) - sizes.begin();
  tail.top = static_cast<int>(top);
  double weight = 0;
  double moment = 0;
  tail.elsewhere = 0;
  for (std::ptrdiff_t i = 0; i < std::ssize(sizes); ++i) {
    const double share = sizes[i] / sizes[top];
    if (std::abs(i - top) > 10) tail.elsewhere = std::max(tail.elsewhere, share);
    const double own = std::abs(i - top) > 10 ? 0 : std::pow(share, 4);
    weight += own;
    moment += own * static_cast<double>(i);
  }
  tail.peak = -std::cos(std::numbers::pi * moment / weight / static_cast<double>(sizes.size() - 1));
}

}  // namespace

std::vector<int> degrees(const Resolution& resolution) {
  std::vector<int> all;
  for (const AxisSpec& axis : resolution) all.push_back(axis.degree);
  return all;
}

bool is_graded(const Resolution& resolution) {
  return std::ranges::any_of(resolution, &AxisMap::is_graded, &AxisSpec::map);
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
  const int last = count - 1;
  std::vector<double> axis(count);
  for (int i = 0; i <= last; ++i) {
    // This form puts the middle of a symmetric interval exactly on 0.
    const long double weighted =
        static_cast<long double>(bounds.lower) * (last - i) + static_cast<long double>(bounds.upper) * i;
    axis[i] = std::clamp(static_cast<double>(weighted / last), bounds.lower, bounds.upper);
  }
  axis.front() = bounds.lower;
  axis.back() = bounds.upper;
  return axis;
}

std::vector<double> midpoints(const Bounds& bounds, int count) {
  std::vector<double> points(count);
  for (int i = 0; i < count; ++i)
    points[i] = bounds.lower + (bounds.upper - bounds.lower) * (i + 0.5) / count;
  return points;
}

std::vector<double> subdivided(const std::vector<double>& values, int parts) {
  std::vector<double> all{values[0]};
  for (std::size_t i = 1; i < values.size(); ++i) {
    const std::vector<double> between = evenly_spaced({values[i - 1], values[i]}, parts + 1);
    all.insert(all.end(), between.begin() + 1, between.end());
  }
  return all;
}

Grid::Grid(const Resolution& resolution) : is_graded_(spectral::is_graded(resolution)) {
  for (const AxisSpec& spec : resolution) {
    full_.extent[axes_.size()] = spec.degree + 1;
    axes_.push_back(Axis::get(spec));
    active_.extent[axes_.size() - 1] = axes_.back()->active_nodes().count;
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

Coordinates Grid::active_positions() const {
  Coordinates all;
  for (const auto& axis : axes_) all.push_back(axis->active_positions());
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
    operators.push_back(repeats
                            ? operators.back()
                            : axis(a)
                                  .evaluation(other.axis(a).positions())
                                  .packed(axis(a).if_symmetric(other.axis(a).if_symmetric(Symmetry::even))));
  }
  return apply_each(operators, full_, values.data());
}

double Grid::integral(const Vector& values) const {
  std::vector<AxisOperator> sums;
  for (const auto& axis : axes_) sums.push_back(axis->integral());
  return apply_each(sums, full_, values.data())[0];
}

bool Grid::has(End end) const {
  return std::ranges::any_of(
      axes_, [end](const auto& axis) { return std::ranges::count(axis->spec().ends, end) > 0; });
}

Slice Grid::active_slice() const {
  Slice slice{active_};
  for (int a = 0; a < dimension(); ++a) slice.first[a] = axis(a).active_nodes().first;
  return slice;
}

Slice Grid::active_face(int a, int end) const {
  Slice face{active_.with(a, 1)};
  face.first[a] = end * (active_.extent[a] - 1);
  return face;
}

Slice Grid::side_slice(int a, int end) const {
  Slice face = active_slice();
  face.shape.extent[a] = 1;
  face.first[a] = end * axis(a).degree();
  return face;
}

// With the angle turned by half, a node is the same point as the one over the pole, and as the one through
// the centre, whose latitude is opposite.
void Grid::mirror(double* full) const {
  const int radii = full_.extent[0];
  const int angles = axis(1).degree();
  const int rows = full_.extent[2];
  const bool is_ball = dimension() == 3 && axis(2).spec().role == Role::latitude;
  const auto line = [&](int i, int j) {
    return full + (std::size_t{1} * i * (angles + 1) + j % angles) * rows;
  };
  const int n = rows - 1;
  for (int i = radii / 2; i < radii; ++i) {
    const int first = is_ball ? axis(2).active_nodes().first : 0;
    for (int j = 0; j < angles && is_ball; ++j) {
      const double* from = line(i, j + angles / 2);
      double* to = line(i, j);
      for (int k = 0; k < first; ++k) {
        to[k] = from[n / 2 - k];
        to[n - k] = from[n / 2 + k];
      }
    }
    for (const int half : {0, angles / 2}) {
      const double* from = line(i, half + angles / 2);
      double* to = line(radii - 1 - i, half);
      if (!is_ball) std::copy_n(from, angles / 2 * rows, to);
      for (int j = 0; j < angles / 2 && is_ball; ++j, from += rows, to += rows)
        std::reverse_copy(from, from + rows, to);
    }
  }
}

void Grid::wrap(double* full) const {
  if (axis(0).spec().role == Role::diameter) mirror(full);
  for (int a = 0; a < dimension(); ++a) {
    if (!axis(a).is_periodic()) continue;
    std::size_t period = axis(a).degree();
    for (int b = a + 1; b < 3; ++b) period *= full_.extent[b];
    for_each_index({full_.with(a, 1)}, full_,
                   [&](std::size_t, std::size_t j) { full[j + period] = full[j]; });
  }
}

void Grid::gather(const double* full, double* active) const {
  for_each_index(active_slice(), full_, [&](std::size_t i, std::size_t j) { active[i] = full[j]; });
}

void Grid::scatter(const double* active, double* full) const {
  for_each_index(active_slice(), full_, [&](std::size_t i, std::size_t j) { full[j] = active[i]; });
  wrap(full);
}

Vector Grid::faces(int a, const double* full) const {
  Slice slice = active_slice();
  slice.shape.extent[a] = 2;
  slice.first[a] = 0;
  slice.stride[a] = axis(a).degree();
  Vector values(slice.shape.size());
  for_each_index(slice, full_, [&](std::size_t i, std::size_t j) { values[i] = full[j]; });
  return values;
}

// The axes that shrink most go first, which keeps the intermediate arrays small.
Vector apply_each(const std::vector<AxisOperator>& operators, Shape shape, const double* in) {
  std::vector<int> order;
  for (int a = 0; a < std::ssize(operators); ++a) {
    if (operators[a].columns() > 0) order.push_back(a);
  }
  if (order.empty()) return {in, in + shape.size()};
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

std::vector<Tail> tails(const Grid& grid, const Vector& values, double range) {
  std::vector<Tail> all(grid.dimension());
  if (range == 0) return all;
  Vector tail(values.size());
  for (int a = 0; a < grid.dimension(); ++a) {
    grid.axis(a).to_tail().apply(grid.full(), a, values.data(), tail.data());
    const std::vector<double> sizes = profile(grid.full(), a, tail);
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      double& part = std::min(i, sizes.size() - 1 - i) <= sizes.size() / 5 ? all[a].ends[2 * i / sizes.size()]
                                                                           : all[a].middle;
      part = std::max(part, sizes[i] / range);
    }
    find_peak(sizes, all[a]);
  }
  return all;
}

double largest(const std::vector<Tail>& tails) { return std::ranges::max(tails, {}, &Tail::size).size(); }

}  // namespace specvmm::spectral
