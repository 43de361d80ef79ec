#include "studies/weak_transport/histogram.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "geometry/box.hpp"
#include "spectral/tabulate.hpp"
#include "tuning/studies.hpp"

namespace specvmm::studies {
namespace {

double total(const Vector& values) { return std::reduce(values.begin(), values.end()); }

spectral::Coordinates midpoints(const std::vector<Bounds>& box, int cells) {
  spectral::Coordinates lines;
  for (const Bounds& side : box) lines.push_back(spectral::midpoints(side, cells));
  return lines;
}

/// Sums the fine cells along an axis into `rows` values, with weight(row, the cell's middle in [0, 1]).
spectral::AxisOperator summation(int rows, int cells, const std::function<double(int, double)>& weight) {
  Vector entries;
  for (int row = 0; row < rows; ++row) {
    for (int i = 0; i < cells; ++i) entries.push_back(weight(row, (i + 0.5) / cells));
  }
  return {rows, cells, entries, spectral::Symmetry::none};
}

}  // namespace

Histogram::Histogram(const PosedDensity& density)
    : box_(density.box), cells_(tuning::histogram_cells[dimension() - 1]) {
  std::vector<Bounds> part(dimension(), {-1, 1});
  sample(density.function, part);
  const geometry::Box whole(density.box);
  // A feature that is narrower than a cell may have anything from none to all of its mass in the samples.
  for (const data::Feature& feature : density.narrow) {
    double cells = 1;
    bool is_seen = true;
    for (int a = 0; a < dimension(); ++a) {
      cells *= feature.sides[a] * cells_ / whole.length(a);
      is_seen = is_seen && feature.width[a] * cells_ >= whole.length(a);
    }
    if (!is_seen) missed_ += cells * (feature.values.upper - feature.values.lower);
  }
  missed_ = missed_ < total(masses_) ? missed_ / total(masses_) : 1;
  part = occupied(part);
  sample(density.function, part);
  refine_jumps(density.function, part);
  if (!(total(masses_) > 0)) std::ranges::fill(masses_, missed_ = 1);
  misplaced_ /= total(masses_);
  scale(1 / total(masses_), masses_, masses_);
  for (int a = 0; a < dimension(); ++a)
    box_[a] = {geometry::coordinate(box_[a], part[a].lower), geometry::coordinate(box_[a], part[a].upper)};
}

void Histogram::sample(const Function& function, const std::vector<Bounds>& part) {
  const spectral::Coordinates lines = midpoints(part, cells_);
  shape_ = spectral::shape_of(lines);
  masses_ = spectral::tabulate(function, lines);
}

// The midpoint rule errs by at most an eighth of the second differences at a kink, and a quarter at a jump.
void Histogram::refine_jumps(const Function& function, const std::vector<Bounds>& part) {
  Vector bends(masses_.size());
  for (std::size_t stride = 1; stride < masses_.size(); stride *= cells_) {
    for (std::size_t first = 0; first < masses_.size(); first += stride * cells_) {
      for (std::size_t i = first + stride; i + stride < first + stride * cells_; ++i)
        bends[i] += std::abs(masses_[i - stride] - 2 * masses_[i] + masses_[i + stride]);
      for (std::size_t i = first; i < first + stride; ++i) {
        bends[i] += std::abs(masses_[i] - 2 * masses_[i + stride] + masses_[i + 2 * stride]);
        const std::size_t last = i + stride * (cells_ - 1);
        bends[last] += std::abs(masses_[last] - 2 * masses_[last - stride] + masses_[last - 2 * stride]);
      }
    }
  }
  const double least_jump = tuning::least_density_jump * std::ranges::max(masses_);
  const auto count = std::ranges::count_if(bends, [&](double bend) { return bend > least_jump; });
  const double budget = tuning::histogram_extra_samples / static_cast<double>(count + 1);
  const int parts = std::min(static_cast<int>(std::pow(budget, 1.0 / dimension())), 32);
  const spectral::Coordinates lines = midpoints(part, cells_);
  for (std::size_t i = 0; i < masses_.size(); ++i) {
    misplaced_ += bends[i] / (bends[i] > least_jump ? 4 * std::max(parts, 1) : 8);
    if (bends[i] <= least_jump || parts < 2) continue;
    const spectral::Point middle = spectral::point_at(lines, i);
    std::vector<Bounds> cell;
    for (int a = 0; a < dimension(); ++a) {
      const double half = (part[a].upper - part[a].lower) / (2 * cells_);
      cell.push_back({middle[a] - half, middle[a] + half});
    }
    masses_[i] = total(spectral::tabulate(function, midpoints(cell, parts))) / std::pow(parts, dimension());
  }
}

std::vector<Bounds> Histogram::occupied(std::vector<Bounds> part) const {
  // Two cells of margin hold a tip that lies between the samples.
  constexpr int margin = 2;
  const double negligible = tuning::negligible_mass * total(masses_);
  for (int a = 0; a < dimension() && negligible > 0; ++a) {
    const Vector sums = marginal(a);
    int first = 0;
    int last = cells_ - 1;
    while (sums[first] <= negligible) ++first;
    while (sums[last] <= negligible) --last;
    const auto edge = [&](int i) {
      return std::lerp(part[a].lower, part[a].upper, std::clamp(1.0 * i / cells_, 0.0, 1.0));
    };
    part[a] = {edge(first - margin), edge(last + 1 + margin)};
  }
  return part;
}

Vector Histogram::marginal(int axis) const {
  std::vector sums(dimension(), summation(1, cells_, [](int, double) { return 1; }));
  sums[axis] = {};
  return spectral::apply_each(sums, shape_, masses_.data());
}

std::pair<double, double> Histogram::moments(int axis) const {
  const Vector sums = marginal(axis);
  double mean = 0;
  for (int i = 0; i < cells_; ++i) mean += sums[i] * (i + 0.5) / cells_;
  double variance = 1 / (12.0 * cells_ * cells_);
  for (int i = 0; i < cells_; ++i) variance += sums[i] * std::pow((i + 0.5) / cells_ - mean, 2);
  return {mean, variance};
}

Vector Histogram::node_masses(int n) const {
  const auto hat = [n](int node, double s) { return std::max(0.0, 1 - std::abs(s * n - node)); };
  return spectral::apply_each(std::vector(dimension(), summation(n + 1, cells_, hat)), shape_,
                              masses_.data());
}

std::vector<Atom> Histogram::atoms(int n) const {
  const auto inside = [n](int cell, double s) { return static_cast<int>(s * n) == cell ? 1.0 : 0.0; };
  const std::vector sums(dimension(), summation(n, cells_, inside));
  const Vector masses = spectral::apply_each(sums, shape_, masses_.data());
  std::vector<Atom> atoms(masses.size());
  for (int a = 0; a < dimension(); ++a) {
    std::vector weighted = sums;
    weighted[a] = summation(n, cells_, [&](int cell, double s) { return s * inside(cell, s); });
    const Vector moments = spectral::apply_each(weighted, shape_, masses_.data());
    for (std::size_t i = 0; i < atoms.size(); ++i) {
      atoms[i].mass = masses[i];
      atoms[i].point[a] = moments[i] / masses[i];
    }
  }
  std::erase_if(atoms, [](const Atom& atom) { return !(atom.mass > 1e-20); });
  return atoms;
}

}  // namespace specvmm::studies
