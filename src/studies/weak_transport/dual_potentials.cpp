#include "studies/weak_transport/dual_potentials.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/deadline.hpp"
#include "spectral/tabulate.hpp"
#include "tuning/studies.hpp"

namespace specvmm::studies {
namespace {

/// Solves −Σ ∂ₐ²φ/wₐ = r by differences with no flux at the sides, for r given as masses at the nodes.
class CosineSolver {
 public:
  CosineSolver(const std::vector<double>& weights, int n) {
    Vector forward, backward;
    spectral::Coordinates rates(weights.size());
    const auto mode = [n](int k, int i) {
      return std::cos(std::numbers::pi * k * i / n) * (k % n == 0 ? 1 : std::numbers::sqrt2);
    };
    for (int k = 0; k <= n; ++k) {
      for (int i = 0; i <= n; ++i) {
        forward.push_back(mode(k, i));
        backward.push_back(mode(i, k));
      }
      for (std::size_t a = 0; a < weights.size(); ++a)
        rates[a].push_back(std::pow(2 * n * std::sin(std::numbers::pi * k / (2 * n)), 2) / weights[a]);
    }
    to_modes_.assign(weights.size(), {n + 1, n + 1, forward, spectral::Symmetry::none});
    from_modes_.assign(weights.size(), {n + 1, n + 1, backward, spectral::Symmetry::none});
    shape_ = spectral::shape_of(rates);
    inverses_.resize(shape_.size());
    for (int a = 0; a < std::ssize(weights); ++a)
      combine(1, inverses_, 1, spectral::spread_along(a, rates), inverses_);
    for (double& value : inverses_) value = value > 0 ? 1 / value : 0;
  }

  Vector operator()(const Vector& masses) const {
    Vector modes = spectral::apply_each(to_modes_, shape_, masses.data());
    multiply(modes, inverses_, modes);
    return spectral::apply_each(from_modes_, shape_, modes.data());
  }

 private:
  std::vector<spectral::AxisOperator> to_modes_, from_modes_;
  spectral::Shape shape_;
  Vector inverses_;
};

/// out[j] = max over i of (weight·i·at[j] − in[i]), through the lower convex hull of `in`.
void transform_line(double weight, const Vector& in, const std::vector<double>& at, std::vector<int>& hull,
                    double* out, std::size_t stride) {
  hull.clear();
  for (int i = 0; i < std::ssize(in); ++i) {
    while (hull.size() > 1) {
      const int a = hull[hull.size() - 2];
      const int b = hull.back();
      if ((in[b] - in[a]) * (i - b) < (in[i] - in[b]) * (b - a)) break;
      hull.pop_back();
    }
    hull.push_back(i);
  }
  std::size_t best = 0;
  for (std::size_t j = 0; j < at.size(); ++j) {
    const auto gain = [&](std::size_t k) { return weight * hull[k] * at[j] - in[hull[k]]; };
    while (best + 1 < hull.size() && gain(best + 1) > gain(best)) ++best;
    out[j * stride] = gain(best);
  }
}

}  // namespace

DualPotentials::DualPotentials(std::vector<double> weights, int cells)
    : weights_(std::move(weights)), cells_(cells), u_(shape().size()) {
  spectral::for_each_node(shape(), [&](std::size_t node, std::array<int, 3> index) {
    for (int a = 0; a < dimension(); ++a) u_[node] += weights_[a] * std::pow(1.0 * index[a] / cells_, 2) / 2;
  });
}

spectral::Shape DualPotentials::shape() const {
  spectral::Shape shape;
  std::fill_n(shape.extent.begin(), dimension(), cells_ + 1);
  return shape;
}

template <class Visit>
void DualPotentials::for_corners(const spectral::Point& point, const Visit& visit) const {
  std::array<int, 3> cell{};
  spectral::Point share{};
  for (int a = 0; a < dimension(); ++a) {
    cell[a] = std::min(static_cast<int>(point[a] * cells_), cells_ - 1);
    share[a] = point[a] * cells_ - cell[a];
  }
  for (int corner = 0; corner < 1 << dimension(); ++corner) {
    std::array<int, 3> index = cell;
    std::size_t node = 0;
    double weight = 1;
    for (int a = 0; a < dimension(); ++a) {
      const int side = (corner >> a) & 1;
      index[a] += side;
      node = node * (cells_ + 1) + index[a];
      weight *= side == 1 ? share[a] : 1 - share[a];
    }
    visit(node, index, weight);
  }
}

void DualPotentials::double_cells() {
  const DualPotentials coarse = *this;
  cells_ *= 2;
  u_.assign(shape().size(), 0);
  spectral::for_each_node(shape(), [&](std::size_t node, std::array<int, 3> index) {
    const spectral::Point point{1.0 * index[0] / cells_, 1.0 * index[1] / cells_, 1.0 * index[2] / cells_};
    coarse.for_corners(point, [&](std::size_t corner, std::array<int, 3>, double weight) {
      u_[node] += weight * coarse.u_[corner];
    });
  });
}

Vector DualPotentials::legendre_transform(Vector values, const spectral::Coordinates& lines) const {
  Vector line(cells_ + 1);
  std::vector<int> hull;
  std::size_t stride = values.size();
  for (int a = 0; a < dimension(); ++a) {
    stride /= line.size();
    const std::size_t count = values.size() / line.size();
    Vector next(count * lines[a].size());
    for (std::size_t k = 0; k < count; ++k) {
      const std::size_t block = k / stride * stride;
      const double* first = &values[block * line.size() + k - block];
      for (std::size_t i = 0; i < line.size(); ++i) line[i] = a == 0 ? first[i * stride] : -first[i * stride];
      transform_line(weights_[a] / cells_, line, lines[a], hull, &next[block * lines[a].size() + k - block],
                     stride);
    }
    values = std::move(next);
  }
  return values;
}

Vector DualPotentials::legendre_transform(Vector values) const {
  return legendre_transform(std::move(values),
                            spectral::Coordinates(dimension(), spectral::evenly_spaced({0, 1}, cells_ + 1)));
}

DualPotentials DualPotentials::reversed() const {
  DualPotentials other = *this;
  other.u_ = legendre_transform(u_);
  return other;
}

Vector DualPotentials::extended(const spectral::Coordinates& lines) const {
  return legendre_transform(legendre_transform(u_), lines);
}

std::vector<spectral::Point> DualPotentials::node_images() const {
  std::vector<spectral::Point> images(u_.size());
  spectral::for_each_node(
      shape(), [&](std::size_t node, std::array<int, 3> index) { images[node] = slope(u_, node, index); });
  return images;
}

spectral::Point DualPotentials::slope(const Vector& potential, std::size_t node,
                                      std::array<int, 3> index) const {
  spectral::Point point{};
  const double* at = &potential[node];
  std::ptrdiff_t stride = 1;
  for (int a = dimension() - 1; a >= 0; --a, stride *= cells_ + 1) {
    const double rise = index[a] == 0        ? 4 * at[stride] - 3 * at[0] - at[2 * stride]
                        : index[a] == cells_ ? 3 * at[0] - 4 * at[-stride] + at[-2 * stride]
                                             : at[stride] - at[-stride];
    point[a] = std::clamp(rise * cells_ / (2 * weights_[a]), 0.0, 1.0);
  }
  return point;
}

spectral::Point DualPotentials::image(const spectral::Point& point) const {
  spectral::Point sum{};
  for_corners(point, [&](std::size_t node, std::array<int, 3> index, double weight) {
    const spectral::Point own = slope(u_, node, index);
    for (int a = 0; a < dimension(); ++a) sum[a] += weight * own[a];
  });
  return sum;
}

Vector DualPotentials::pushed(const Vector& potential, const Vector& masses) const {
  Vector result(masses.size());
  spectral::for_each_node(shape(), [&](std::size_t node, std::array<int, 3> index) {
    if (masses[node] == 0) return;
    for_corners(slope(potential, node, index), [&](std::size_t corner, std::array<int, 3>, double weight) {
      result[corner] += weight * masses[node];
    });
  });
  return result;
}

// Each half step is one of steepest descent in H¹ for one potential. The other is then its transform.
double DualPotentials::descend(const std::array<Vector, 2>& masses) {
  const CosineSolver solve(weights_, cells_);
  std::array<Vector, 2> potentials;
  potentials[1] = legendre_transform(u_);
  potentials[0] = u_ = legendre_transform(potentials[1]);
  const auto bound = [&] { return dot(potentials[0], masses[0]) + dot(potentials[1], masses[1]); };
  std::array<double, 2> steps{};
  for (int side = 0; side < 2; ++side)
    steps[side] = 1 / (std::ranges::max(masses[side]) * std::pow(cells_, dimension()));
  const double negligible = tuning::dual_gain * std::ranges::max(weights_) / (cells_ * cells_);
  double least = bound();
  for (int half = 0, idle = 0; half < tuning::most_dual_steps && idle < tuning::idle_dual_steps; ++half) {
    Deadline::current().check();
    const int side = half % 2;
    const double before = bound();
    Vector excess = pushed(potentials[1 - side], masses[1 - side]);
    combine(1, excess, -1, masses[side], excess);
    const Vector direction = solve(excess);
    combine(1, potentials[side], steps[side], direction, potentials[side]);
    potentials[1 - side] = legendre_transform(potentials[side]);
    potentials[side] = legendre_transform(potentials[1 - side]);
    const double after = bound();
    const double expected = steps[side] * dot(direction, excess);
    steps[side] *= before - after > 0.75 * expected ? 1.25 : before - after < 0.25 * expected ? 0.8 : 1;
    idle = after < least - negligible ? 0 : idle + 1;
    if (after < least) u_ = potentials[0];
    least = std::min(least, after);
  }
  return least;
}

}  // namespace specvmm::studies
