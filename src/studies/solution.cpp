#include "specvmm/solution.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include "geometry/box.hpp"
#include "geometry/conjugate.hpp"
#include "geometry/field.hpp"
#include "spectral/tabulate.hpp"
#include "specvmm/errors.hpp"
#include "studies/solution_access.hpp"

namespace specvmm {
namespace {

spectral::Coordinates single(const Solution& solution, const std::vector<double>& point) {
  if (geometry::Box(solution.domain()).contains(point) && !solution.contains(point))
    throw InvalidInput("", fmt::format("({}) is outside the domain", fmt::join(point, ", ")));
  spectral::Coordinates coordinates;
  for (const double x : point) coordinates.push_back({x});
  return coordinates;
}

/// The distinct coordinates of some points along each axis, in rising order.
spectral::Coordinates axes_of(const spectral::Coordinates& points, std::size_t first, std::size_t last) {
  spectral::Coordinates axes;
  for (const std::vector<double>& all : points) {
    std::vector<double>& axis = axes.emplace_back(all.data() + first, all.data() + last);
    std::ranges::sort(axis);
    axis.erase(std::unique(axis.begin(), axis.end()), axis.end());
  }
  return axes;
}

/// The solver asks for parts of tensor grids, which cost far less together than point by point. Scattered
/// points are split until the grid through them is not much larger than they are.
void evaluate_on_grids(const Solution& solution, const spectral::Coordinates& points, std::size_t first,
                       std::size_t last, double* values) {
  constexpr std::size_t most_waste = 16;
  const spectral::Coordinates axes = axes_of(points, first, last);
  if (spectral::shape_of(axes).size() > most_waste * (last - first)) {
    const std::size_t middle = first + (last - first) / 2;
    evaluate_on_grids(solution, points, first, middle, values);
    return evaluate_on_grids(solution, points, middle, last, values);
  }
  const std::vector<double> sampled = solution.sample(axes);
  for (std::size_t i = first; i < last; ++i) {
    std::size_t at = 0;
    for (std::size_t a = 0; a < axes.size(); ++a)
      at = at * axes[a].size() + (std::ranges::lower_bound(axes[a], points[a][i]) - axes[a].begin());
    values[i] = sampled[at];
  }
}

}  // namespace

Function SolutionAccess::as_function(const Solution& solution) {
  return [solution](std::size_t count, const std::array<const double*, 3>& coordinates, double* values) {
    if (solution.field_->mesh().is_curved()) {
      std::vector<ConstSpan> arrays;
      for (int a = 0; a < solution.dimension(); ++a) arrays.emplace_back(coordinates[a], count);
      return sample_scattered(*solution.field_, arrays, {}, {values, count});
    }
    spectral::Coordinates points;
    for (const auto [lower, upper] : solution.domain()) {
      const double* given = coordinates[points.size()];
      for (double& x : points.emplace_back(given, given + count)) x = std::clamp(x, lower, upper);
    }
    if (count > 0) evaluate_on_grids(solution, points, 0, count, values);
  };
}

void SolutionAccess::sample_points(const Solution& solution, const std::vector<ConstSpan>& points,
                                   std::array<int, 3> derivative, Span values) {
  if (solution.conjugate_) return solution.conjugate_->sample_scattered(points, derivative, values);
  sample_scattered(*solution.field_, points, derivative, values, NAN);
}

Solution SolutionAccess::conjugate(const Solution& solution, const std::vector<Bounds>& image,
                                   std::bitset<3> periodic) {
  Solution other(solution.field_);
  if (!solution.conjugate_)
    other.conjugate_ = std::make_shared<const geometry::Conjugate>(other.field_, image, periodic);
  return other;
}

std::shared_ptr<const geometry::Region> SolutionAccess::region(const Solution& solution) {
  return solution.conjugate_ ? geometry::make_box(solution.domain())
                             : solution.field_->mesh().shared_region();
}

bool Solution::contains(const std::vector<double>& point) const {
  return SolutionAccess::region(*this)->contains(point);
}

int Solution::dimension() const { return field_->mesh().dimension(); }

std::vector<Bounds> Solution::domain() const {
  return conjugate_ ? conjugate_->box() : field_->region().bounds();
}

std::vector<int> Solution::degree() const { return spectral::degrees(field_->resolution()); }

double Solution::operator()(const std::vector<double>& point) const {
  return sample(single(*this, point))[0];
}

std::vector<double> Solution::gradient(const std::vector<double>& point) const {
  std::vector<double> slopes;
  for (int a = 0; a < dimension(); ++a) {
    std::array<int, 3> orders{};
    orders[a] = 1;
    slopes.push_back(sample(single(*this, point), orders)[0]);
  }
  return slopes;
}

std::vector<double> Solution::hessian(const std::vector<double>& point) const {
  const int d = dimension();
  std::vector<double> matrix(static_cast<std::size_t>(d) * d);
  for (int a = 0; a < d; ++a) {
    for (int b = a; b < d; ++b) {
      matrix[a * d + b] = matrix[b * d + a] = sample(single(*this, point), geometry::orders_of(a, b))[0];
    }
  }
  return matrix;
}

std::vector<double> Solution::sample(const std::vector<std::vector<double>>& coordinates,
                                     std::array<int, 3> derivative) const {
  if (std::ssize(coordinates) != dimension()) {
    throw InvalidInput("", fmt::format("a point of this solution has {} coordinates, not {}", dimension(),
                                       coordinates.size()));
  }
  for (int a = 0; a < 3; ++a) {
    if (derivative[a] < 0 || derivative[a] > (a < dimension() ? 2 : 0)) {
      throw InvalidInput("", "the order of a derivative must be 0, 1 or 2, along an axis of the box");
    }
  }
  if (conjugate_ && derivative[0] + derivative[1] + derivative[2] > 2) {
    throw InvalidInput("", "this solution has derivatives only up to the second order");
  }
  const std::vector<Bounds> box = domain();
  for (int a = 0; a < dimension(); ++a) {
    const auto [lower, upper] = box[a];
    for (const double x : coordinates[a]) {
      if (geometry::contains({lower, upper}, x)) continue;
      throw InvalidInput("", fmt::format("{} = {} is outside the box, where it runs from {} to {}", "xyz"[a],
                                         x, lower, upper));
    }
    if (coordinates[a].empty()) return {};
  }
  const Vector values =
      conjugate_ ? conjugate_->sample(coordinates, derivative) : field_->sample(coordinates, derivative);
  return {values.begin(), values.end()};
}

}  // namespace specvmm
