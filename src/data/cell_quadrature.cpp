#include "data/cell_quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "data/line_quadrature.hpp"

namespace specvmm::data {
namespace {

/// The typical work on a line with one jump.
constexpr double line_cost = 400;
/// Every line may locate a few breaks, and none may starve the others.
constexpr double least_line_budget = 2000;
constexpr double most_line_budget = 2e4;
constexpr std::size_t most_breaks = 8;
/// Between the points of the cell rule.
constexpr double widest_gap = 0.21;

/// Remembers where lines met two jumps close together. Towards a corner or a tangent such a chord becomes too
/// short for any scan to see, so later lines put a sample where its middle is expected.
class ShortChords {
 public:
  [[nodiscard]] bool empty() const { return chords_.empty(); }
  void clear() { chords_.clear(); }

  void note(double line, const std::vector<Break>& breaks, double longest) {
    for (const Break& first : breaks) {
      for (const Break& second : breaks) {
        const double length = second.lower - first.upper;
        const bool jumps = first.lower < first.upper && second.lower < second.upper;
        if (jumps && length > 0 && length < longest) chords_[line] = {first.upper + length / 2, length};
      }
    }
  }

  /// Appends the middles on the nearest lines, and what straight lines through them predict.
  void predict(double line, std::vector<double>& seeds) const {
    auto next = chords_.lower_bound(line);
    for (int back = 0; back < 2 && next != chords_.begin(); ++back) --next;
    for (int taken = 0; taken < 4 && next != chords_.end(); ++taken) {
      const auto [at, chord] = *next++;
      seeds.push_back(chord.middle);
      if (next == chords_.end()) break;
      seeds.push_back(chord.middle + (next->second.middle - chord.middle) * (line - at) / (next->first - at));
    }
  }

  /// The area of the tips that leave the cell through a chord too short for the next cell to see.
  [[nodiscard]] double lost_area(double shortest_seen) const {
    double area = 0;
    for (const double face : {-1.0, 1.0}) {
      const auto found = chords_.find(face);
      if (found != chords_.end() && found->second.length < shortest_seen)
        area += std::pow(found->second.length, 2);
    }
    return area;
  }

 private:
  struct Chord {
    double middle;
    double length;
  };
  std::map<double, Chord> chords_;
};

/// Level 0 integrates along lines, and level k integrates the Legendre moments of level k − 1 along one more
/// axis. Lines run along the roughest axis, so that they cross a jump squarely. The integrand of a higher
/// level then breaks only where the jump leaves the cell, which a search along the cell's edges finds.
class NestedQuadrature {
 public:
  NestedQuadrature(const Sampler& function, const Cell& cell, const CellSummary& summary,
                   const CellGoal& goal)
      : line_(function, cell),
        dimension_(cell.dimension),
        search_edges_(goal.budget >= cell.dimension * least_budget(cell.dimension)),
        scan_panels_(cell.dimension == 2 && goal.budget >= 8 * least_budget(2) ? 7 : 1) {
    std::stable_sort(axes_.begin(), axes_.begin() + cell.dimension,
                     [&](int a, int b) { return summary.tail[a] > summary.tail[b]; });
    for (int m = 0; m < cell_order; ++m) importance_[m] = wave_coefficient(goal.frequency, m);
  }

  /// The axis of each level.
  [[nodiscard]] const std::array<int, 3>& axes() const { return axes_; }

  /// Writes the cell's moments, the lowest level fastest. A pass that finds short
  /// chords
  /// may have missed some before it knew of them, so it is repeated until two passes agree.
  CellResult run(const CellGoal& goal, Vector& moments) {
    double error = integrate(dimension_ - 1, goal.tolerance, goal.budget, moments.data());
    double change = 0;
    for (int pass = 0; pass < 4 && dimension_ == 2 && !chords_.empty() && line_.spent() < 2 * goal.budget;
         ++pass) {
      Vector previous = moments;
      error = integrate(1, goal.tolerance, goal.budget, moments.data());
      combine(1, moments, -1, previous, previous);
      change = max_abs(previous);
      if (change <= goal.tolerance) break;
    }
    const double lost =
        dimension_ == 2 ? line_.peak() * chords_.lost_area(widest_gap / panels_across(true)) : 0;
    return {error + change + lost, line_.peak()};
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

  /// The cell's edges get a finer scan, since whatever enters from a neighbour crosses one.
  [[nodiscard]] int panels_across(bool on_edge) const {
    return on_edge ? scan_panels_ * scan_panels_ : scan_panels_;
  }

  /// Resolves the line through the current point along the axis of `level`, starting from equal panels.
  void resolve_line(int level, int panels, double tolerance, double budget) {
    seeds_.clear();
    for (int i = 1; i < panels; ++i) seeds_.push_back(2.0 * i / panels - 1);
    // A corner that overhangs the place where its jump leaves the cell starts as a short chord next to the
    // face.
    if (panels > 1) seeds_.insert(seeds_.end(), {-1 + 5e-4, 1 - 5e-4});
    if (level == 0) chords_.predict(point_[axes_[1]], seeds_);
    std::erase_if(seeds_, [](double seed) { return !(std::abs(seed) < 1); });
    std::ranges::sort(seeds_);
    const double allowed = std::clamp(budget, least_line_budget, most_line_budget);
    line_.resolve(axes_[level], point_, tolerance, dimension_ == 1 ? budget : allowed, seeds_);
    if (level == 0) chords_.note(point_[axes_[1]], line_.breaks(), 0.5 / scan_panels_);
  }

  /// Writes the moments over levels 0 to `level`, and returns their error.
  double integrate(int level, double tolerance, double budget, double* moments) {
    if (level == 0) {
      resolve_line(0, panels_across(std::abs(point_[axes_[1]]) == 1), tolerance, budget);
      return line_.moments(moments);
    }
    if (dimension_ == 3) chords_.clear();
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
    if (is_reducible(width, own / width, max_abs(panel.values))) panel.reducible = own;
    return panel;
  }

  /// The breaks of F along the edges that run in the direction of `level`, in ascending order.
  std::vector<Break> edge_breaks(int level, double tolerance, double budget) {
    std::vector<Break> breaks;
    for (int corner = 0; search_edges_ && corner < (1 << level); ++corner) {
      for (int below = 0; below < level; ++below) point_[axes_[below]] = (corner >> below) % 2 == 0 ? -1 : 1;
      resolve_line(level, panels_across(true), tolerance, budget);
      const auto count = static_cast<std::ptrdiff_t>(std::min(line_.breaks().size(), most_breaks >> level));
      breaks.insert(breaks.end(), line_.breaks().begin(), line_.breaks().begin() + count);
    }
    std::ranges::sort(breaks, {}, &Break::lower);
    return breaks;
  }

  LineQuadrature line_;
  int dimension_;
  bool search_edges_;
  /// The panels that a line starts from.
  int scan_panels_;
  ShortChords chords_;
  std::vector<double> seeds_;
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

CellResult project_cell(const Sampler& function, const Cell& cell, const CellSummary& summary,
                        const CellGoal& goal, double* values) {
  const int dimension = cell.dimension;
  NestedQuadrature quadrature(function, cell, summary, goal);
  Vector table(cell_size(dimension));
  // The innermost level gets a small part of the tolerance, which must stay above the rounding of F.
  CellGoal attainable = goal;
  attainable.tolerance =
      std::max(goal.tolerance, 1e-12 * static_cast<double>(cell_size(dimension - 1)) * summary.magnitude);
  const CellResult result = quadrature.run(attainable, table);
  for (int level = 0; level < dimension; ++level) table = moments_to_values(table);
  for (std::size_t i = 0; i < table.size(); ++i) {
    std::size_t index = 0;
    for (int level = 0; level < dimension; ++level) {
      index += i / cell_size(level) % cell_order * cell_size(dimension - 1 - quadrature.axes()[level]);
    }
    values[index] = table[i];
  }
  return result;
}

}  // namespace specvmm::data
