#include "geometry/conjugate.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "base/parallel.hpp"
#include "geometry/box.hpp"

namespace specvmm::geometry {
namespace {

double inner(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
Point minus(const Point& a, const Point& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }

/// Picks the derivative of the given orders.
class Entry {
 public:
  explicit Entry(std::array<int, 3> orders) {
    for (int a = 0; a < 3; ++a) axes_.insert(axes_.end(), orders[a], a);
  }
  double operator()(const Taylor& point) const {
    if (axes_.empty()) return point.value;
    return axes_.size() == 1 ? point.gradient[axes_[0]] : point.hessian[axes_[0]][axes_[1]];
  }

 private:
  std::vector<int> axes_;
};

/// The inverse of a symmetric matrix, or none unless it is positive definite.
std::optional<std::array<Point, 3>> positive_inverse(int dimension, std::array<Point, 3> matrix) {
  for (int k = 0; k < dimension; ++k) {
    if (!(matrix[k][k] > 0)) return std::nullopt;
    const double scale = 1 / matrix[k][k];
    matrix[k][k] = 1;
    for (double& entry : matrix[k]) entry *= scale;
    for (int i = 0; i < dimension; ++i) {
      if (i == k) continue;
      const double factor = std::exchange(matrix[i][k], 0);
      for (int j = 0; j < dimension; ++j) matrix[i][j] -= factor * matrix[k][j];
    }
  }
  return matrix;
}

}  // namespace

Taylor Conjugate::potential_at(const Point& x) const {
  Point inside = x;
  for (std::size_t a = 0; a < box_.size(); ++a) {
    const auto [lower, upper] = box_[a];
    if (periodic_[a]) inside[a] -= (upper - lower) * std::floor((x[a] - lower) / (upper - lower));
  }
  Taylor taylor = interpolant_.get([this] { return LocalInterpolant(*potential_); })(inside);
  for (std::size_t a = 0; a < box_.size(); ++a) {
    taylor.value += (x[a] - inside[a]) * (x[a] + inside[a]) / 2;
    taylor.gradient[a] += x[a] - inside[a];
  }
  return taylor;
}

Taylor Conjugate::at(const Point& y, const Point* near) const {
  const std::vector<Bounds>& domain = potential_->region().bounds();
  const int dimension = static_cast<int>(domain.size());
  Point x{};
  std::array<Point, 3> affine{};
  std::array<bool, 3> is_on_face{};
  double rounding = 0;
  for (int a = 0; a < dimension; ++a) {
    const double side = domain[a].upper - domain[a].lower;
    const auto [lower, upper] = box_[a];
    const double s = std::clamp(((y[a] - lower) - (upper - y[a])) / (upper - lower), -1.0, 1.0);
    is_on_face[a] = std::abs(s) == 1 && !periodic_[a];
    x[a] = near != nullptr && !is_on_face[a] ? (*near)[a] : coordinate(domain[a], s);
    affine[a][a] = side / (upper - lower);
    rounding += 1e-13 * side * (std::abs(lower) + std::abs(upper));
  }

  Taylor here = potential_at(x);
  for (int step = 0; step < 100; ++step) {
    const Point miss = minus(y, here.gradient);
    const std::array<Point, 3> inverse = positive_inverse(dimension, here.hessian).value_or(affine);
    Point move{};
    double size = 0;
    for (int a = 0; a < dimension; ++a) {
      move[a] = is_on_face[a] ? 0 : inner(inverse[a], miss);
      size = std::max(size, std::abs(move[a]) / (domain[a].upper - domain[a].lower));
    }
    const Point start = x;
    const Taylor before = here;
    for (double damping = 1; damping * size > 1e-15; damping /= 2) {
      for (int a = 0; a < dimension; ++a) {
        x[a] = start[a] + damping * move[a];
        if (!periodic_[a]) x[a] = std::clamp(x[a], domain[a].lower, domain[a].upper);
      }
      here = potential_at(x);
      const Point moved = minus(x, start);
      if (inner(moved, y) - (here.value - before.value) >= 0.1 * inner(moved, miss) - rounding) break;
    }
    if (size < 1e-9) break;
  }
  Taylor result{inner(x, y) - potential_->offset() - here.value, x};
  const Point unknown{NAN, NAN, NAN};
  result.hessian = positive_inverse(dimension, here.hessian).value_or(std::array{unknown, unknown, unknown});
  return result;
}

std::shared_ptr<const Conjugate::Table> Conjugate::table(const Coordinates& coordinates) const {
  {
    const CacheLock lock;
    if (last_ && last_->coordinates == coordinates) return last_;
  }
  const std::size_t last = coordinates.size() - 1;
  const std::size_t length = coordinates[last].size();
  const std::size_t middle = last == 2 ? coordinates[1].size() : 1;
  const std::size_t rows = last == 0 ? 1 : coordinates[0].size() * middle;
  auto made = std::make_shared<Table>(Table{coordinates, std::vector<Taylor>(rows * length)});
  parallel_for(rows, 1 + 100 / length, [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      Point y{coordinates[0][row / middle], last == 2 ? coordinates[1][row % middle] : 0, 0};
      Taylor* out = &made->points[row * length];
      for (std::size_t k = 0; k < length; ++k) {
        y[last] = coordinates[last][k];
        out[k] = at(y, k == 0 ? nullptr : &out[k - 1].gradient);
      }
    }
  });
  const CacheLock lock;
  if (made->points.size() <= 1'000'000) last_ = made;
  return made;
}

Vector Conjugate::sample(const Coordinates& coordinates, std::array<int, 3> derivative) const {
  const std::shared_ptr<const Table> found = table(coordinates);
  Vector values(found->points.size());
  std::ranges::transform(found->points, values.begin(), Entry(derivative));
  return values;
}

void Conjugate::sample_scattered(const std::vector<ConstSpan>& points, std::array<int, 3> derivative,
                                 Span values) const {
  const Entry entry(derivative);
  parallel_for(values.size(), 100, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      values[i] = entry(
          at({points[0][i], points.size() > 1 ? points[1][i] : 0, points.size() == 3 ? points[2][i] : 0}));
  });
}

}  // namespace specvmm::geometry
