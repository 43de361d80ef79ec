/// ∫ f ℓⱼ ω dt = ∫ F φⱼ dθ, with F as in cell.hpp and the polynomials φⱼ = ℓⱼ/(1 − t²). A first pass over the
/// cells finds the rough ones and shares out the tolerance and the work. A second replaces their samples by
/// projections, and contracts all samples with the φⱼ.
#include "data/projection.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <vector>

#include <utility>
#include "base/parallel.hpp"
#include "data/cell_quadrature.hpp"
#include "data/test_functions.hpp"
#include "spectral/grid.hpp"
#include "spectral/kernels/axis_operator.hpp"
#include "spectral/quadrature.hpp"

namespace specvmm::data {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// Enough cells to resolve the φⱼ and to see all that `survey` sees. The count is prime to 6, which keeps the
/// cells' faces away from t = 0 and ±½, where singularities are often put.
int cell_count(int dimension, int degree) {
  int degrees_per_cell = 2;
  if (dimension == 2 && degree > 128) degrees_per_cell = degree > 512 ? 4 : 3;
  if (dimension == 3) degrees_per_cell = degree > 128 ? 6 : 4;
  int count = std::max(std::array{97, 19, 11}[dimension - 1], degree / degrees_per_cell);
  while (count % 2 == 0 || count % 3 == 0) ++count;
  return count;
}

/// The cells along one axis, and the test functions on them.
class CellAxis {
 public:
  CellAxis(const spectral::Axis& axis, int dimension)
      : axis_(axis), waves_(axis.is_periodic() ? axis.degree() * 8 / 5 : axis.degree()) {
    const int count = cell_count(dimension, waves_);
    const double measure = axis.spec().has_unit_weight() ? 2 : std::numbers::pi;
    half_width_ = std::numbers::pi / (2 * count);
    for (int index = 0; index < count; ++index) {
      sides_.emplace_back(axis.spec(), index, count);
      // Σⱼ |ℓⱼ| is at most the Lebesgue constant, and near the ends Σⱼ |φⱼ| is at most about degree².
      const auto factor_at = [&](double share) {
        return shared_factor(-std::cos(2 * half_width_ * (index + share)));
      };
      const double lebesgue = 1 + 2 / std::numbers::pi * std::log(waves_);
      const double largest =
          std::min<double>(waves_ * waves_, lebesgue / std::min(factor_at(0), factor_at(1)));
      gains_.push_back(largest * half_width_ / measure);
      shares_.push_back(half_width_ / measure / factor_at(0.5));
    }
  }

  [[nodiscard]] const spectral::Axis& axis() const { return axis_; }
  [[nodiscard]] int cells() const { return static_cast<int>(sides_.size()); }
  [[nodiscard]] int points() const { return cells() * cell_order; }
  [[nodiscard]] int active() const { return axis_.active_nodes().count; }
  [[nodiscard]] const CellSide& side(int index) const { return sides_[index]; }
  /// Of the φⱼ, in local coordinates.
  [[nodiscard]] double frequency() const { return (waves_ - 1) * half_width_; }
  /// Takes an error in a cell's ∫ F ds to a bound on the mean error of the nodal values.
  [[nodiscard]] double gain(int index) const { return gains_[index]; }
  /// Takes a cell's ∫|F| ds to roughly its part of the mean of |f|.
  [[nodiscard]] double share(int index) const { return shares_[index]; }

  /// A[j][point] = φⱼ(point) · (the point's weight) / wⱼ.
  [[nodiscard]] spectral::AxisOperator matrix() const {
    Vector entries(static_cast<std::size_t>(active()) * points());
    for_each_column([&](int point, double weight, ConstSpan column) {
      for (int j = 0; j < active(); ++j) {
        entries[static_cast<std::size_t>(j) * points() + point] = weight * column[j];
      }
    });
    return {active(), points(), entries, axis_.active_symmetry()};
  }

  /// The product of `matrix` with one vector, without storing it.
  [[nodiscard]] Vector contract(ConstSpan samples) const {
    Vector values(active());
    for_each_column([&](int point, double weight, ConstSpan column) {
      combine(1, values, weight * samples[point], column, values);
    });

    return values;
  }

 private:
  /// Calls visit(point, its weight over the shared factor, the ℓⱼ/wⱼ there).
  template <class Visit>
  void for_each_column(const Visit& visit) const {
    TestFunctions functions(axis_);
    for (int index = 0; index < cells(); ++index) {
      CellLine t{};
      CellLine unused{};
      sides_[index].map(cell_order, cell_rule().nodes.data(), t.data(), unused.data());
      for (int i = 0; i < cell_order; ++i) {
        const double weight = cell_rule().weights[i] * half_width_ / shared_factor(t[i]);
        visit(index * cell_order + i, weight, functions(t[i]));
      }
    }
  }

  [[nodiscard]] double shared_factor(double t) const {
    return (is_open(axis_.spec().ends[0]) ? 1 : 1 + t) * (is_open(axis_.spec().ends[1]) ? 1 : 1 - t);
  }

  const spectral::Axis& axis_;
  /// The degree of a polynomial that oscillates as fast as its functions.
  int waves_;
  double half_width_;
  std::vector<CellSide> sides_;
  std::vector<double> gains_;
  std::vector<double> shares_;
};

struct CellRecord {
  CellSummary summary;
  double blind_mass = 0;
  double gain = 1;
  double share = 1;
  /// Its budget is zero where the plain samples are kept.
  CellGoal goal;
  CellResult result;
  /// In the units of Projection::error.
  double error = 0;
};

class Projector {
 public:
  Projector(const spectral::Grid& grid, const Sampler& function)
      : function_(function), dimension_(grid.dimension()) {
    for (int axis = 0; axis < dimension_; ++axis) {
      axes_.emplace_back(grid.axis(axis), dimension_);
      cells_.extent[axis] = axes_[axis].cells();
      frequency_ = std::max(frequency_, axes_[axis].frequency());
    }
    records_.resize(cells_.size());
  }

  Projection run(double tolerance) {
    parallel_for(records_.size(), 1 + 32768 / cell_size(dimension_),
                 [&](std::size_t begin, std::size_t end) { inspect(begin, end); });
    share_out(std::max(tolerance, 1e-14) * mean_size());
    if (dimension_ == 2) include_neighbours();
    Vector values = contract();
    return {std::move(values), total_error()};
  }

 private:
  [[nodiscard]] std::array<int, 3> position(std::size_t index) const {
    const auto i = static_cast<int>(index);
    const auto& extent = cells_.extent;
    return {i / (extent[1] * extent[2]), i / extent[2] % extent[1], i % extent[2]};
  }

  [[nodiscard]] Cell cell(std::size_t index) const {
    Cell result{dimension_, {}};
    const auto at = position(index);
    for (int axis = 0; axis < dimension_; ++axis) result.sides[axis] = axes_[axis].side(at[axis]);
    return result;
  }

  /// Roughly the mean of |f|.
  [[nodiscard]] double mean_size() const {
    double mean = 0;
    for (const CellRecord& record : records_) mean += record.share * record.summary.magnitude;
    return mean;
  }

  void inspect(std::size_t begin, std::size_t end) {
    CellSampler sampler(function_);
    Vector values(cell_size(dimension_));
    for (std::size_t index = begin; index < end; ++index) {
      CellRecord& record = records_[index];
      const auto at = position(index);
      for (int axis = 0; axis < dimension_; ++axis) {
        record.gain *= axes_[axis].gain(at[axis]);
        record.share *= axes_[axis].share(at[axis]);
      }
      const bool undefined = sampler(cell(index), values.data()) > values.size() / 4;
      record.summary = summarise(dimension_, values.data());
      record.blind_mass = blind_mass(cell(index), values.data());
      record.error = undefined ? infinity : record.gain * record.summary.error();
    }
  }

  /// Rough cells get equal parts of the error allowed, and work that grows slowly with their roughness.
  void share_out(double allowed) {
    std::vector<CellRecord*> rough;
    double claims = 0;
    const auto claim = [](const CellRecord* record) { return std::pow(record->error, 0.25); };
    for (CellRecord& record : records_) {
      if (record.error <= allowed / (2.0 * static_cast<double>(records_.size())) ||
          !std::isfinite(record.error) || record.summary.error() <= 1e-12 * record.summary.magnitude) {
        continue;
      }
      rough.push_back(&record);
      claims += claim(&record);
    }
    const auto points = static_cast<double>(records_.size() * cell_size(dimension_));
    const double work = std::max(std::array{1e6, 8e7, 1.2e8}[dimension_ - 1], 4 * points);
    for (CellRecord* record : rough) {
      const double budget = work * claim(record) / claims;
      if (budget < least_budget(dimension_)) continue;
      // A small error may be the fringe of a spike, so every rough cell is looked at more closely.
      const double tolerance =
          std::min(allowed / (2.0 * static_cast<double>(rough.size())), record->error / 16);
      record->goal = {tolerance / record->gain, budget, frequency_};
    }
  }

  /// The tip of a shape can reach into the next cell between that cell's points.
  void include_neighbours() {
    const std::vector<CellRecord> before = records_;
    for (std::size_t index = 0; index < before.size(); ++index) {
      const CellRecord& rough = before[index];
      if (rough.goal.budget == 0) continue;
      const auto at = position(index);
      for (const auto& [i, j] :
           {std::pair{at[0] - 1, at[1]}, {at[0] + 1, at[1]}, {at[0], at[1] - 1}, {at[0], at[1] + 1}}) {
        if (i < 0 || j < 0 || i == cells_.extent[0] || j == cells_.extent[1]) continue;
        CellRecord& next = records_[i * cells_.extent[1] + j];
        if (next.goal.budget > 0 || !std::isfinite(next.error)) continue;
        next.goal = {rough.goal.tolerance * rough.gain / next.gain, rough.goal.budget, frequency_};
      }
    }
  }

  void cell_values(std::size_t index, CellSampler& sampler, double* values) {
    CellRecord& record = records_[index];
    if (record.goal.budget == 0) {
      sampler(cell(index), values);
      return;
    }
    record.result = project_cell(function_, cell(index), record.summary, record.goal, values);
    record.summary = summarise(dimension_, values);
    // The projection drops ∫ F Pₘ from m = cell_order on, which the φⱼ hold a little of.
    const double dropped = record.summary.error() * wave_coefficient(frequency_, cell_order) / cell_order;
    record.error = record.gain * (record.result.error + dropped);
  }

  /// The values at all points of the cells with index `layer` on the first axis.
  void fill_slab(int layer, const spectral::Shape& shape, double* slab) {
    const std::size_t count = cells_.with(0, 1).size();
    const std::size_t row = shape.extent[dimension_ - 1];
    parallel_for(count, 4, [&](std::size_t begin, std::size_t end) {
      CellSampler sampler(function_);
      Vector values(cell_size(dimension_));
      for (std::size_t index = layer * count + begin; index < layer * count + end; ++index) {
        cell_values(index, sampler, values.data());
        const auto at = position(index);
        for (std::size_t line = 0; line < cell_size(dimension_ - 1); ++line) {
          const std::size_t target = dimension_ < 3 ? line
                                                    : line / cell_order * shape.extent[1] +
                                                          std::size_t{cell_order} * at[1] + line % cell_order;
          std::copy_n(&values[line * cell_order], cell_order,
                      slab + target * row + std::size_t{cell_order} * at[dimension_ - 1]);
        }
      }
    });
  }

  Vector contract() {
    if (dimension_ == 1) {
      Vector samples(axes_[0].points());
      CellSampler sampler(function_);
      for (std::size_t i = 0; i < records_.size(); ++i) cell_values(i, sampler, &samples[i * cell_order]);
      return axes_[0].contract(samples);
    }
    std::vector<spectral::AxisOperator> matrices;
    spectral::Shape slab_shape{{cell_order, 1, 1}};
    spectral::Shape partial_shape{{axes_[0].points(), 1, 1}};
    for (int axis = 0; axis < dimension_; ++axis) {
      const bool repeated = axis > 0 && &axes_[axis].axis() == &axes_[0].axis();
      matrices.push_back(repeated ? matrices[0] : axes_[axis].matrix());
      if (axis == 0) continue;
      slab_shape.extent[axis] = axes_[axis].points();
      partial_shape.extent[axis] = axes_[axis].active();
    }
    const spectral::AxisOperator across = std::exchange(matrices[0], {});
    Vector slab(slab_shape.size());
    Vector partial;
    for (int layer = 0; layer < axes_[0].cells(); ++layer) {
      fill_slab(layer, slab_shape, slab.data());
      const Vector part = spectral::apply_each(matrices, slab_shape, slab.data());
      partial.insert(partial.end(), part.begin(), part.end());
    }
    return spectral::apply_each({across}, partial_shape, partial.data());
  }

  [[nodiscard]] double total_error() const {
    // The cell rule is exact to degree 29, and F is cubic next to the boundary.
    const double relative = wave_coefficient(frequency_, 2 * cell_order - 5) + 1e-15 * axes_[0].active();
    double error = 0;
    double mass = 0;

    for (const CellRecord& record : records_) {
      error += record.error + record.gain * (record.blind_mass + relative * record.summary.magnitude);
      mass += record.summary.magnitude;
    }
    // A singularity that leaves this much in doubt cannot be told from a divergent one.
    const auto diverges = [mass](const CellRecord& record) {
      return record.blind_mass + (record.result.peak > 1e4 * mass ? record.result.error : 0) > 0.01 * mass;
    };
    if (!std::isfinite(error) || std::ranges::any_of(records_, diverges)) return infinity;
    return error;
  }

  const Sampler& function_;
  int dimension_;
  std::vector<CellAxis> axes_;
  spectral::Shape cells_;
  double frequency_ = 0;
  std::vector<CellRecord> records_;
};

}  // namespace

Projection project(const spectral::Grid& grid, const Sampler& function, double tolerance) {
  return Projector(grid, function).run(tolerance);
}

}  // namespace specvmm::data
