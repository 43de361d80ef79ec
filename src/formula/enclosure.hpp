#pragma once

#include <array>
#include <bitset>
#include <functional>
#include <optional>
#include <span>
#include <vector>
#include "formula/graph.hpp"
#include "formula/tangent.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::formula {

/// x, y, z and t.
using Place = std::array<double, 4>;
using Extent = std::array<Bounds, 4>;
inline constexpr int time_axis = 3;

/// Bounds on an operation's values where it is defined, for arguments within bounds. Rounding is ignored.
Bounds enclose(Op op, Bounds a, Bounds b, Bounds c);

/// Interval arithmetic: bounds on every subexpression of some formulas, over a cell of space and time.
class Enclosure {
 public:
  struct Step {
    Op op = Op::constant;
    /// Earlier steps. Those that it does not take are 0.
    std::array<int, 3> arguments{};
    /// The axis of a coordinate, of which time is one.
    int index = 0;
    double value = 0;
    std::bitset<4> axes{};
    /// Whether it depends on u or on a caller's function, which can be anything.
    bool is_opaque = false;
    bool is_root = false;
    std::string parameter{};
    std::shared_ptr<const External> external{};
  };

  Enclosure(const Graph& graph, std::span<const NodeId> roots);

  /// The same with the parameters at these values.
  [[nodiscard]] Enclosure at(const Parameters& parameters) const;

  /// Other coordinates for cells and places. Each of those that are `mixed` depends on all of them.
  struct Chart {
    std::function<Extent(const Extent&)> enclose;
    std::function<std::array<Tangent, 3>(const Extent&)> tangents;
    std::function<Place(const Place&)> place;
    std::bitset<4> mixed;
  };
  /// The same as a function of the chart's coordinates.
  [[nodiscard]] Enclosure through(Chart chart) const;
  [[nodiscard]] bool has_chart() const { return chart_.has_value(); }
  /// The last is a root.
  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }
  /// These write one entry for each step.
  void bound(const Extent& where, std::vector<Bounds>& bounds) const;
  /// What depends on u is NaN, and so are callers' functions unless they are to be called.
  void evaluate(const Place& where, std::vector<double>& values, bool calls = false) const;
  /// Which steps can affect a root, where all have these bounds.
  void find_live(const std::vector<Bounds>& bounds, std::vector<char>& is_live) const;
  /// Whether a step may have a jump or a kink of its own, where all have these bounds.
  [[nodiscard]] bool may_switch(std::size_t step, const std::vector<Bounds>& bounds) const;

 private:
  /// Narrows the bounds of one step, given the tangents of those before it, and adds its own.
  static void tighten(const Step& step, const std::array<Tangent, 3>& coordinates, Bounds& own,
                      std::vector<Tangent>& tangents);

  int dimension_;
  std::vector<Step> steps_;
  std::optional<Chart> chart_;
};

}  // namespace specvmm::formula
