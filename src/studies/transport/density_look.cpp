#include "studies/transport/density_look.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "data/region_function.hpp"
#include "geometry/box.hpp"
#include "spectral/tabulate.hpp"
#include "specvmm/errors.hpp"
#include "tuning/studies.hpp"

namespace specvmm::studies {
namespace {

using spectral::Coordinates;

/// The function on the cube. Values below zero by more than `rounding` are refused.
Function checked_density(const Function& function, const std::shared_ptr<const geometry::Region>& region,
                         const std::string& option, double rounding) {
  return [=, deadline = Deadline::current()](std::size_t count, const formula::Points& positions,
                                             double* values) {
    deadline.check();
    const int dimension = region->dimension();
    std::vector<double> storage(dimension * count);
    std::array<double*, 3> points{};
    for (int a = 0; a < dimension; ++a) {
      points[a] = &storage[a * count];
      std::copy_n(positions[a], count, points[a]);
    }
    region->place(count, points);
    function(count, {points[0], points[1], points[2]}, values);
    for (std::size_t i = 0; i < count; ++i) {
      if (std::isfinite(values[i]) && values[i] >= -rounding) continue;
      const std::string place = region->describe(
          {positions[0][i], dimension > 1 ? positions[1][i] : 0, dimension == 3 ? positions[2][i] : 0});
      if (!std::isfinite(values[i])) throw InvalidInput(option, "its value is not finite at " + place);
      throw InvalidInput(
          option, fmt::format("a density cannot be negative, but it is {:.3g} at {}", values[i], place));
    }
  };
}

/// The greatest value for the sign 1, and the least for −1.
double extreme_density(const Function& function, const Coordinates& grid, Vector values, double sign) {
  const auto sample = [&](const Coordinates& points) {
    Vector near = spectral::tabulate(function, points);
    scale(sign, near, near);
    return near;
  };
  scale(sign, values, values);
  return sign * spectral::zoom_to_maximum(sample, grid, values, 8);
}

/// What is left of the change along an axis, from a point of the grid to the next, after many subdivisions.
double jump_after(const Function& function, const Coordinates& grid, std::size_t index, std::size_t axis) {
  const spectral::Point start = spectral::point_at(grid, index);
  Coordinates line;
  for (std::size_t a = 0; a < grid.size(); ++a) line.push_back({start[a]});
  Bounds around{start[axis], *std::ranges::upper_bound(grid[axis], start[axis])};
  double change = 0;
  for (int round = 0; round < 8; ++round) {
    line[axis] = spectral::evenly_spaced(around, 33);
    const Vector samples = spectral::tabulate(function, line);
    change = -1;
    for (std::size_t i = 1; i < samples.size(); ++i) {
      if (std::abs(samples[i] - samples[i - 1]) <= change) continue;
      change = std::abs(samples[i] - samples[i - 1]);
      around = {line[axis][i - 1], line[axis][i]};
    }
  }
  return change;
}

/// Tries the steps of the grid that are least like their neighbours.
bool has_jump(const Function& function, const Coordinates& grid, const Vector& values, double size) {
  const std::size_t n = grid[0].size();
  std::size_t stride = values.size();
  for (std::size_t a = 0; a < grid.size(); ++a) {
    stride /= n;
    const auto step = [&](std::size_t i) { return values[i + stride] - values[i]; };
    std::vector<std::pair<double, std::size_t>> suspects;
    for (std::size_t i = 0; i + stride < values.size(); ++i) {
      const std::size_t k = i / stride % n;
      if (k + 1 == n) continue;
      const double surprise = std::abs(
          step(i) - (step(k > 0 ? i - stride : i + stride) + step(k + 2 < n ? i + stride : i - stride)) / 2);
      if (surprise > size / 2) suspects.emplace_back(-surprise, i);
    }
    const auto last = suspects.begin() + std::min<std::ptrdiff_t>(std::ssize(suspects), 40);
    std::ranges::nth_element(suspects, last);
    const auto jumps = [&](const auto& suspect) {
      return jump_after(function, grid, suspect.second, a) > size;
    };
    if (std::any_of(suspects.begin(), last, jumps)) return true;
  }
  return false;
}

}  // namespace

DensityLook look_at(int dimension, Function function) {
  const Coordinates grid(dimension,
                         spectral::evenly_spaced({-1, 1}, std::array{4098, 258, 48}[dimension - 1]));
  const Vector values = spectral::tabulate(function, grid);
  DensityLook look{
      {}, extreme_density(function, grid, values, -1), extreme_density(function, grid, values, 1)};
  look.mean = std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
  look.has_jumps = look.least < look.greatest &&
                   has_jump(function, grid, values, tuning::least_density_jump * look.greatest);
  look.function = std::move(function);
  return look;
}

bool has_seam(const DensityLook& look, int dimension, std::bitset<3> periodic) {
  for (int a = 0; a < dimension; ++a) {
    if (!periodic[a]) continue;
    Coordinates face(dimension, spectral::evenly_spaced({-1, 1}, 258));
    face[a] = {-1};
    Vector steps = spectral::tabulate(look.function, face);
    face[a] = {1};
    combine(1, steps, -1, spectral::tabulate(look.function, face), steps);
    if (max_abs(steps) > tuning::least_density_jump * look.greatest) return true;
  }
  return false;
}

DensityLook look_at_density(const equations::CompiledFunction& function,
                            const std::shared_ptr<const geometry::Region>& region,
                            const std::string& option) {
  const int dimension = region->dimension();
  DensityLook look = look_at(dimension, checked_density(function, region, option, INFINITY));
  const double rounding = 1e-12 * std::abs(look.greatest);
  look.function = checked_density(function, region, option, rounding);
  if (look.least < -rounding) look_at(dimension, look.function);  // throws, with a place
  if (!(look.greatest > 0)) throw InvalidInput(option, "it is zero everywhere, so there is no mass to move");

  look.narrow =
      data::narrow_features(function.formula, function.numbers, *region, data::cell_of(*region, {}));
  return look;
}

}  // namespace specvmm::studies
