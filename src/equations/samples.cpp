#include "equations/samples.hpp"

#include <cmath>

#include <algorithm>
#include "formula/derivative.hpp"
#include "formula/tape.hpp"

namespace specvmm::equations {
namespace {

using formula::Graph;
using formula::NodeId;

/// A point as fractions of the reference cube's sides, and a state there. None lies on a line of symmetry.
struct State {
  std::array<double, 3> fraction;
  std::array<double, 3> gradient;
  /// u − g, relative to |g| where that is not 0.
  double offset;
};

constexpr State states[] = {{{0.47, 0.54, 0.43}, {0.31, 0.23, 0.17}, -0.3},
                            {{0.13, 0.21, 0.83}, {-0.052, -0.071, 0.033}, 0.2},
                            {{0.88, 0.17, 0.29}, {0.43, -0.61, -0.19}, -0.01},
                            {{0.23, 0.91, 0.11}, {-1.3, 0.9, 0.7}, 0.003},
                            {{0.79, 0.73, 0.67}, {0.011, 0.007, -0.013}, -0.1}};

std::array<Samples::Column, 3> points_of(const Samples& samples) {
  std::array<Samples::Column, 3> points{};
  for (int axis = 0; axis < 3; ++axis) {
    for (std::size_t i = 0; i < points[axis].size(); ++i) points[axis][i] = samples.position(i)[axis];
  }
  samples.region().place(points[0].size(), {points[0].data(), points[1].data(), points[2].data()});
  return points;
}

}  // namespace

Samples::Samples(const geometry::Region& region, const formula::Formula& g,
                 const formula::Parameters& parameters)
    : region_(region), parameters_(parameters) {
  static_assert(std::size(states) == point_count);
  for (std::size_t i = 0; i < u_.size(); ++i) {
    const State& state = states[i % point_count];
    for (int axis = 0; axis < region.dimension(); ++axis) {
      positions_[i % point_count][axis] = 2 * state.fraction[axis] - 1;
      gradient_[axis][i] = state.gradient[axis];
    }
    scale_[i] = i < point_count ? 1.3e-6 : 10 * scale_[i - point_count];
  }
  std::array<double, point_count> near{};
  const std::array<Column, 3> points = points_of(region.is_curved() ? at(0, 1) : *this);
  g.evaluate(parameters, point_count, {points[0].data(), points[1].data(), points[2].data()}, near.data());
  for (std::size_t i = 0; i < u_.size(); ++i) {
    const double value = near[i % point_count];
    const double offset = states[i % point_count].offset;
    u_[i] = std::isnormal(value) ? value + offset * std::abs(value) : offset;
  }
}

Samples Samples::at(int axis, double position) const {
  Samples moved = *this;
  for (spectral::Point& own : moved.positions_) own[axis] = position;
  return moved;
}

std::vector<Samples::Column> Samples::evaluate(const Graph& graph, std::span<const NodeId> roots,
                                               double side) const {
  const Column zero{};
  const std::array<Column, 3> points = points_of(*this);
  Column diagonal = scale_;
  for (double& entry : diagonal) entry *= side;
  formula::Inputs inputs;
  inputs.jet.fill(zero.data());
  inputs.jet[formula::value_slot] = u_.data();
  for (int axis = 0; axis < 3; ++axis) {
    inputs.points[axis] = points[axis].data();
    inputs.jet[formula::gradient_slot(axis)] = gradient_[axis].data();
    inputs.jet[formula::hessian_slot(axis, axis)] = diagonal.data();
  }
  std::vector<Column> columns(roots.size());
  std::vector<double*> outputs;
  for (Column& column : columns) outputs.push_back(column.data());
  const formula::Tape tape(graph, roots);
  std::vector<double> scalars;
  tape.bind(parameters_, {}, scalars);
  tape.run(scalars, zero.size(), inputs, outputs);
  return columns;
}

int Samples::vote(const Graph& graph, NodeId voter, NodeId whole) const {
  for (const double side : {1, -1}) {
    const std::vector<Column> columns = evaluate(graph, std::array{voter, whole}, side);
    int total = 0;
    int last = 0;
    for (std::size_t i = 0; i < u_.size(); ++i) {
      if (!std::isnormal(columns[0][i]) || !std::isfinite(columns[1][i])) continue;
      last = columns[0][i] > 0 ? 1 : -1;
      total += last;
    }
    if (last != 0) return total == 0 ? last : total > 0 ? 1 : -1;
  }
  return 0;
}

int Samples::orientation(Graph& graph, NodeId root) const {
  const auto derivatives = formula::differentiate(graph, root);
  NodeId trace = Graph::zero;
  for (int axis = 0; axis < graph.dimension(); ++axis) {
    trace = graph.make(formula::Op::add, trace, derivatives[formula::hessian_slot(axis, axis)]);
  }
  const int sign = vote(graph, trace, root);
  // Where F itself is finite at no sample, as with a source that is not, its slope still tells.
  return sign != 0 ? sign : vote(graph, trace, trace);
}

int Samples::arbitrary_orientation(Graph& graph, NodeId root) const {
  const auto derivatives = formula::differentiate(graph, root);
  for (int slot = formula::hessian_slot(0, 0); slot < formula::slot_count; ++slot) {
    if (const int sign = vote(graph, derivatives[slot], root); sign != 0) return sign;
  }
  return vote(graph, root, root);
}

double Samples::typical(const Graph& graph, NodeId node) const {
  const Column column = evaluate(graph, std::array{node}, 1)[0];
  std::vector<double> sizes;
  for (const double value : column) {
    if (std::isnormal(value)) sizes.push_back(std::abs(value));
  }
  std::ranges::sort(sizes);
  return sizes.empty() ? 0 : sizes[sizes.size() / 2];
}

bool Samples::is_finite_with(const Graph& graph, NodeId part, NodeId whole) const {
  bool somewhere = false;
  for (const double side : {1, -1}) {
    const std::vector<Column> columns = evaluate(graph, std::array{part, whole}, side);
    for (std::size_t i = 0; i < u_.size(); ++i) {
      if (!std::isfinite(columns[0][i]) && std::isfinite(columns[1][i])) return false;
      somewhere |= std::isfinite(columns[0][i]);
    }
  }
  return somewhere;
}

}  // namespace specvmm::equations
