#include "formula/enclosure.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace specvmm::formula {
namespace {

constexpr Bounds anything{-INFINITY, INFINITY};

bool holds(Bounds a, double value) { return a.lower <= value && value <= a.upper; }
bool is_zero(Bounds a) { return a.lower == 0 && a.upper == 0; }
Bounds hull(Bounds a, Bounds b) { return {std::min(a.lower, b.lower), std::max(a.upper, b.upper)}; }
Bounds within(Bounds a, double lower, double upper = INFINITY) {
  return {std::clamp(a.lower, lower, upper), std::clamp(a.upper, lower, upper)};
}
Bounds magnitude(Bounds a) { return {std::max({a.lower, -a.upper, 0.0}), std::max(-a.lower, a.upper)}; }
Bounds truth(bool surely, bool possibly) { return {surely ? 1.0 : 0.0, possibly ? 1.0 : 0.0}; }

/// For an operation that is monotone in each argument. 0 · ∞ counts as 0.
Bounds at_corners(Op op, Bounds a, Bounds b) {
  Bounds all{INFINITY, -INFINITY};
  for (const double x : {a.lower, a.upper}) {
    for (const double y : {b.lower, b.upper}) {
      const double value = apply(op, x, y, 0);
      all = hull(all, std::isnan(value) ? Bounds{0, 0} : Bounds{value, value});
    }
  }
  return all;
}

Bounds monotone(Op op, Bounds a) {
  const auto [lower, upper] = std::minmax({apply(op, a.lower, 0, 0), apply(op, a.upper, 0, 0)});
  return {lower, upper};
}

/// Whether `first` plus some multiple of `period` lies within.
bool meets_any(Bounds a, double first, double period) {
  return !(first + period * std::ceil((a.lower - first) / period) > a.upper);
}

Bounds wave(Op op, Bounds a, double crest) {
  constexpr double pi = std::numbers::pi;
  const Bounds ends = monotone(op, a);
  return {meets_any(a, crest + pi, 2 * pi) ? -1 : ends.lower, meets_any(a, crest, 2 * pi) ? 1 : ends.upper};
}

Bounds reciprocal(Bounds a) {
  if (a.lower < 0 && a.upper > 0) return anything;
  return {a.upper == 0 ? -INFINITY : 1 / a.upper, a.lower == 0 ? INFINITY : 1 / a.lower};
}

Bounds power(Bounds a, Bounds b) {
  if (b.lower != b.upper || b.lower != std::floor(b.lower)) return at_corners(Op::pow, within(a, 0), b);
  if (std::fmod(b.lower, 2) == 0) return at_corners(Op::pow, magnitude(a), b);
  return b.lower < 0 && holds(a, 0) ? anything : at_corners(Op::pow, a, b);
}

}  // namespace

Bounds enclose(Op op, Bounds a, Bounds b, Bounds c) {
  constexpr double pi = std::numbers::pi;
  const bool may_be_equal = a.lower <= b.upper && b.lower <= a.upper;
  const bool is_equal = a.lower == b.upper && a.upper == b.lower;
  // clang-format off
  switch (op) {
    case Op::abs: return magnitude(a);
    case Op::cosh: return monotone(op, magnitude(a));
    case Op::sqrt: case Op::log: case Op::log10: case Op::log2: return monotone(op, within(a, 0));
    case Op::asin: case Op::acos: case Op::atanh: return monotone(op, within(a, -1, 1));
    case Op::acosh: return monotone(op, within(a, 1));
    case Op::sin: return wave(op, a, pi / 2);
    case Op::cos: return wave(op, a, 0);
    case Op::tan: return meets_any(a, pi / 2, pi) ? anything : monotone(op, a);
    case Op::add: return {a.lower + b.lower, a.upper + b.upper};
    case Op::subtract: return {a.lower - b.upper, a.upper - b.lower};
    case Op::multiply: case Op::masked_multiply: return at_corners(Op::multiply, a, b);
    case Op::divide: return at_corners(Op::multiply, a, reciprocal(b));
    case Op::masked_divide: return holds(b, 0) ? hull(enclose(Op::divide, a, b, c), {0, 0}) : enclose(Op::divide, a, b, c);
    case Op::pow: return power(a, b);
    case Op::atan2: return holds(a, 0) && b.lower <= 0 ? Bounds{a.lower < 0 ? -pi : 0, pi} : at_corners(op, a, b);
    case Op::hypot: a = magnitude(a); b = magnitude(b); [[fallthrough]];
    case Op::min: case Op::max: return {apply(op, a.lower, b.lower, 0), apply(op, a.upper, b.upper, 0)};
    case Op::less: return truth(a.upper < b.lower, a.lower < b.upper);
    case Op::less_equal: return truth(a.upper <= b.lower, a.lower <= b.upper);
    case Op::equal: return truth(is_equal, may_be_equal);
    case Op::not_equal: return truth(!may_be_equal, !is_equal);
    case Op::select: return is_zero(a) ? c : holds(a, 0) ? hull(b, c) : b;
    default: return monotone(op, a);
  }
  // clang-format on
}

Enclosure::Enclosure(const Graph& graph, std::span<const NodeId> roots)
    : dimension_(graph.dimension()), steps_(1) {
  std::vector<int> places(graph.size());
  for (const NodeId id : graph.needed_by(roots)) {
    const Node& node = graph[id];
    Step step{node.op,
              {},
              node.index,
              node.value,
              node.depends.axes.to_ulong(),
              node.depends.slots.any() || node.depends.coefficient,
              std::ranges::count(roots, id) > 0};
    step.axes[time_axis] = node.depends.time;
    if (node.op == Op::parameter && node.depends.time)
      step = {Op::coordinate, {}, time_axis, 0, step.axes, false, step.is_root};
    if (step.op == Op::parameter) step.parameter = graph.parameter_name(node);
    if (step.op == Op::external) step.external = graph.external_of(node);
    step.is_opaque |= step.op == Op::external;
    for (int k = 0; k < 3 && node.arguments[k] != no_node; ++k) {
      step.arguments[k] = places[node.arguments[k]];
      step.is_opaque |= steps_[step.arguments[k]].is_opaque;
    }
    places[id] = static_cast<int>(steps_.size());
    steps_.push_back(std::move(step));
  }
}

Enclosure Enclosure::at(const Parameters& parameters) const {
  Enclosure copy = *this;
  for (Step& step : copy.steps_) {
    if (step.op == Op::parameter) step.value = parameters.at(step.parameter);
  }
  return copy;
}

Enclosure Enclosure::through(Chart chart) const {
  Enclosure copy = *this;
  for (Step& step : copy.steps_) {
    if ((step.axes & chart.mixed).any()) step.axes |= chart.mixed;
  }
  copy.chart_ = std::move(chart);
  return copy;
}

// The box around a curved cell is far wider than the cell, across a thin one.
void Enclosure::tighten(const Step& step, const std::array<Tangent, 3>& coordinates, Bounds& own,
                        std::vector<Tangent>& tangents) {
  Tangent tangent = Tangent::within(own);
  if (step.op == Op::coordinate && step.index < 3) tangent = coordinates[step.index];
  if (step.op >= Op::copy) {
    const Tangent& a = tangents[step.arguments[0]];
    const Tangent& b = tangents[step.arguments[1]];
    if (step.op == Op::add || step.op == Op::subtract) tangent = sum(1, a, step.op == Op::add ? 1 : -1, b);
    if (step.op == Op::negate) tangent = sum(-1, a, 0, {});
    if (step.op == Op::multiply || step.op == Op::masked_multiply) tangent = product(a, b);
    if (step.op == Op::divide && b.reach() == 0) tangent = sum(1 / b.middle, a, 0, {});
    if (step.op == Op::hypot) {
      const Tangent squares = sum(1, product(a, a), 1, product(b, b));
      tangent = Tangent::within(
          enclose(Op::sqrt, {squares.middle - squares.reach(), squares.middle + squares.reach()}, {}, {}));
    }
  }
  const Bounds narrower{std::max(own.lower, tangent.middle - tangent.reach()),
                        std::min(own.upper, tangent.middle + tangent.reach())};
  if (narrower.lower < narrower.upper && step.op >= Op::copy) own = narrower;
  tangents.push_back(tangent.rest <= (own.upper - own.lower) / 2 ? tangent : Tangent::within(own));
}

void Enclosure::bound(const Extent& where, std::vector<Bounds>& bounds) const {
  thread_local std::vector<Tangent> tangents;
  tangents.clear();
  const std::array<Tangent, 3> coordinates = chart_ ? chart_->tangents(where) : std::array<Tangent, 3>{};
  const Extent cell = chart_ ? chart_->enclose(where) : where;
  bounds.resize(steps_.size());
  for (std::size_t k = 0; k < steps_.size(); ++k) {
    const Step& step = steps_[k];
    const auto [a, b, c] = step.arguments;
    Bounds& own = bounds[k];
    if (step.op < Op::copy) {
      own = step.is_opaque              ? anything
            : step.op == Op::coordinate ? cell[step.index]
                                        : Bounds{step.value, step.value};
    } else if (a == b && (step.op == Op::multiply || step.op == Op::masked_multiply)) {
      own = magnitude(bounds[a]);
      own = {own.lower * own.lower, own.upper * own.upper};
    } else if (const Step& first = steps_[a]; step.op == Op::equal &&
                                              (first.op == Op::max || first.op == Op::min) &&
                                              first.arguments[0] == b) {
      // This is how a derivative asks which branch was taken.
      const Bounds other = bounds[first.arguments[1]];
      own = first.op == Op::max ? enclose(Op::less_equal, other, bounds[b], {})
                                : enclose(Op::less_equal, bounds[b], other, {});
    } else {
      own = enclose(step.op, bounds[a], bounds[b], bounds[c]);
    }
    if (!(own.lower <= own.upper)) own = anything;
    if (chart_) tighten(step, coordinates, own, tangents);
  }
}

void Enclosure::evaluate(const Place& where, std::vector<double>& values, bool calls) const {
  const Place place = chart_ ? chart_->place(where) : where;
  values.resize(steps_.size());
  for (std::size_t k = 0; k < steps_.size(); ++k) {
    const Step& step = steps_[k];
    const auto [a, b, c] = step.arguments;
    values[k] = step.op >= Op::copy         ? apply(step.op, values[a], values[b], values[c])
                : step.is_opaque            ? NAN
                : step.op == Op::coordinate ? place[step.index]
                                            : step.value;
    if (calls && step.external)
      step.external->function(
          1, {place.data(), dimension_ > 1 ? &place[1] : nullptr, dimension_ == 3 ? &place[2] : nullptr},
          step.external->uses_time ? values[a] : 0, &values[k]);
  }
}

void Enclosure::find_live(const std::vector<Bounds>& bounds, std::vector<char>& is_live) const {
  is_live.assign(steps_.size(), 0);
  for (std::size_t k = steps_.size(); k-- > 0;) {
    is_live[k] = static_cast<char>(is_live[k] != 0 || steps_[k].is_root);
    if (is_live[k] == 0 || bounds[k].lower == bounds[k].upper) continue;
    const auto [a, b, c] = steps_[k].arguments;
    const Op op = steps_[k].op;
    const auto loses = [&](int one, int other) {
      return op == Op::min ? bounds[one].lower >= bounds[other].upper
                           : op == Op::max && bounds[one].upper <= bounds[other].lower;
    };
    if (!loses(a, b)) is_live[a] = 1;
    if (!loses(b, a) && !(op == Op::select && is_zero(bounds[a]))) is_live[b] = 1;
    if (holds(bounds[a], 0)) is_live[c] = 1;
  }
}

bool Enclosure::may_switch(std::size_t step, const std::vector<Bounds>& bounds) const {
  const Bounds a = bounds[steps_[step].arguments[0]];
  const Bounds b = bounds[steps_[step].arguments[1]];
  // clang-format off
  switch (steps_[step].op) {
    case Op::abs: return a.lower < 0 && a.upper >= 0;
    case Op::min: case Op::max: return a.lower < b.upper && b.lower <= a.upper;
    case Op::select: return holds(a, 0) && !is_zero(a);
    case Op::atan2: return a.lower < 0 && a.upper >= 0 && b.lower <= 0;
    case Op::sign: case Op::floor: case Op::ceil: case Op::less: case Op::less_equal: case Op::equal:
    case Op::not_equal: return bounds[step].lower != bounds[step].upper;
    default: return false;
  }
  // clang-format on
}

}  // namespace specvmm::formula
