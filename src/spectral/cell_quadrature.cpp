#include "spectral/cell_quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "spectral/line_quadrature.hpp"

namespace specvmm::spectral {
namespace {

/// The typical work on a line with one jump.
constexpr double line_cost = 400;
/// Lets every line locate a few breaks.
constexpr double least_line_budget = 2000;
constexpr std::size_t most_breaks = 8;

/// Level 0 integrates along lines, and level k integrates the Legendre moments of level k − 1 along one more
/// axis. Lines run along the roughest axis, so that they cross a jump squarely. The integrand of a higher
/// level then breaks only where the jump leaves the cell, which a search along the cell's edges finds.
class NestedQuadrature {
 public:
  NestedQuadrature(const Sampler& function, const Cell& cell, const CellSummary& summary,
                   const CellGoal& goal)
      : line_(function, cell), search_edges_(goal.budget >= cell.dimension * least_budget(cell.dimension)) {
    std::stable_sort(axes_.begin(), axes_.begin() + cell.dimension,
                     [&](int a, int b) { return summary.tail[a] > summary.tail[b]; });
    for (int m = 0; m < cell_order; ++m) importance_[m] = wave_coefficient(goal.frequency, m);
  }

  /// The axis of each level.
  [[nodiscard]] const std::array<int, 3>& axes() const { return axes_; }

  /// Writes the moments over levels 0 to `level`, the lowest fastest, and returns their error.
  double integrate(int level, double tolerance, double budget, double* moments) {
    if (level == 0) {
      line_.resolve(axes_[0], point_, tolerance, std::max(budget, least_line_budget));
      return line_.moments(moments);
    }
    const double limit = line_.spent() + budget;
    std::vector<Panel> panels;
    const auto add_panel = [&](double lower, double upper) {
      if (lower < upper) panels.push_back(make_panel(level, lower, upper, tolerance / 16, budget / 64));
    };
    double error = 0;
    double start = -1;
    for (const Break& gap : edge_breaks(level, tolerance / 16, budget / 64)) {
      add_panel(start, gap.lower);
      start = std::max(start, gap.upper);
      error += gap.error * (1 << level);
    }
    add_panel(start, 1);
    while (line_.spent() < limit) {
      double reducible = 0;
      for (const Panel& panel : panels) reducible += panel.reducible;
      if (!(reducible > tolerance)) break;
      const auto worst = std::ranges::max_element(panels, {}, &Panel::reducible);
      const std::array ends{worst->lower, worst->cut, worst->upper};
      panels.erase(worst);
      add_panel(ends[0], ends[1]);
      add_panel(ends[1], ends[2]);
    }
    std::fill_n(moments, cell_size(level + 1), 0.0);
    for (const Panel& panel : panels) {
      add_moments(panel.lower, panel.upper, panel.values.data(), cell_size(level), moments);
      error += panel.error;
    }
    return error;
  }

 private:
  struct Panel {
    double lower;
    double upper;
    /// Where to split: off centre, since singularities favour the middle.
    double cut;
    Vector values;
    double error = 0;
    /// The part of the error that splitting can remove.
    double reducible = 0;
  };

  Panel make_panel(int level, double lower, double upper, double tolerance, double budget) {
    const std::size_t columns = cell_size(level);
    const double width = upper - lower;
    Panel panel{lower, upper, lower + 0.472 * width, Vector(cell_order * columns)};
    const CellLine points = panel_points(lower, upper);
    double inherited = 0;
    for (int i = 0; i < cell_order; ++i) {
      point_[axes_[level]] = points[i];
      const double error = integrate(level - 1, tolerance, budget, &panel.values[i * columns]);
      inherited += error * cell_rule().weights[i] * width / 2;
    }
    std::array<double, cell_size(2)> tails{};
    tail_sizes(panel.values.data(), columns, tails.data());
    double own = 0;
    for (std::size_t j = 0; j < columns; ++j) {
      own = std::max(own, width * tails[j] * importance_[j % cell_order] * importance_[j / cell_order]);
    }
    panel.error = own + inherited;
    if (width > 1e-12 && own > 1e-14 * width * max_abs(panel.values)) panel.reducible = own;
    return panel;
  }

  /// The breaks of F along the edges that run in the direction of `level`, in ascending order.
  std::vector<Break> edge_breaks(int level, double tolerance, double budget) {
    std::vector<Break> breaks;
    for (int corner = 0; search_edges_ && corner < (1 << level); ++corner) {
      for (int below = 0; below < level; ++below) point_[axes_[below]] = (corner >> below) % 2 == 0 ? -1 : 1;
      line_.resolve(axes_[level], point_, tolerance, std::max(budget, least_line_budget));
      const auto count = static_cast<std::ptrdiff_t>(std::min(line_.breaks().size(), most_breaks >> level));
      breaks.insert(breaks.end(), line_.breaks().begin(), line_.breaks().begin() + count);
    }
    std::ranges::sort(breaks, {}, &Break::lower);
    return breaks;
  }

  LineQuadrature line_;
  bool search_edges_;
  std::array<int, 3> axes_{0, 1, 2};
  std::array<double, 3> point_{};
  /// How much of each Legendre polynomial a test function can hold.
  CellLine importance_{};
};

/// Takes moments to values along the fastest axis, which becomes the slowest.
Vector moments_to_values(const Vector& moments) {
  const std::size_t lines = moments.size() / cell_order;
  const auto& matrix = cell_rule().from_moments;
  Vector values(moments.size());
  for (std::size_t line = 0; line < lines; ++line) {
    for (int i = 0; i < cell_order; ++i) {
      double sum = 0;
      for (int m = 0; m < cell_order; ++m) sum += matrix[i][m] * moments[line * cell_order + m];
      values[i * lines + line] = sum;
    }
  }
  return values;
}

}  // namespace

double wave_coefficient(double frequency, int m) {
  double size = 1;
  for (int k = 1; k <= m; ++k) size *= frequency / (2 * k - 1);
  return std::min(size, 1.0);
}

double least_budget(int dimension) { return line_cost * static_cast<double>(cell_size(dimension - 1)); }

double project_cell(const Sampler& function, const Cell& cell, const CellSummary& summary,
                    const CellGoal& goal, double* values) {
  const int dimension = cell.dimension;
  NestedQuadrature quadrature(function, cell, summary, goal);
  Vector table(cell_size(dimension));
  const double error = quadrature.integrate(dimension - 1, goal.tolerance, goal.budget, table.data());
  for (int level = 0; level < dimension; ++level) table = moments_to_values(table);
  for (std::size_t i = 0; i < table.size(); ++i) {
    std::size_t index = 0;
    for (int level = 0; level < dimension; ++level) {
      index += i / cell_size(level) % cell_order * cell_size(dimension - 1 - quadrature.axes()[level]);
    }
    values[index] = table[i];
  }
  return error;
}

}  // namespace specvmm::spectral
