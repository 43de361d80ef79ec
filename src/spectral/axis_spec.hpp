#pragma once

#include <algorithm>
#include <vector>
#include "spectral/axis_map.hpp"
#include "spectral/ends.hpp"
#include "specvmm/problem.hpp"
#include "specvmm/solve.hpp"

namespace specvmm::spectral {

/// What an axis is to its region. A disc's positions cover it twice, and a ball's four times, so that
/// functions are smooth through the centre and the poles. Only the nodes of one cover carry unknowns.
enum class Role {
  line,
  /// The line along a cylinder.
  height,
  /// Axis 0, through the centre: s and −s are opposite points. Its degree is odd, so no node is the centre.
  diameter,
  /// Axis 1, periodic, with the angle π s. Its degree is even, so each node has one opposite.
  angle,
  /// Axis 2 of a ball, periodic over both poles, which are at ±½. Its degree is twice an odd number, so no
  /// node is a pole.
  latitude,
};

constexpr bool is_round(Role role) { return role >= Role::angle; }

/// The positions of one cover.
constexpr Bounds own_positions(Role role) {
  return role == Role::diameter ? Bounds{0, 1} : role == Role::latitude ? Bounds{-0.5, 0.5} : Bounds{-1, 1};
}

/// The functions of one axis.
struct AxisSpec {
  Basis basis = Basis::legendre;
  /// One less than the number of nodes.
  int degree = 2;
  AxisMap map;
  Ends ends = dirichlet;
  /// The open ends at which the equation is not finite, as a radial one is at r = 0. It is taken just inside
  /// there.
  std::array<bool, 2> poles{};
  /// If it is split into pieces: the positions between them, with −1 and 1. Its map then can only grade the
  /// outer two.
  std::vector<double> breaks{};
  Role role = Role::line;

  /// The least degree from this one on that its role allows.
  [[nodiscard]] int allowed(int least) const {
    return role == Role::diameter   ? least | 1
           : role == Role::angle    ? std::max(8, least + least % 2)
           : role == Role::latitude ? std::max(10, (least + 1) / 4 * 4 + 2)
                                    : least;
  }
  /// Whether an end is a side of the region.
  [[nodiscard]] bool has_side(int end) const {
    return ends != periodic && (end == 1 || role != Role::diameter);
  }

  /// Whether refinement may give it a map.
  [[nodiscard]] bool takes_maps() const { return ends != periodic && breaks.empty(); }
  /// Whether its quadrature is for the weight 1.
  [[nodiscard]] bool has_unit_weight() const { return basis == Basis::legendre || ends == periodic; }
  bool operator==(const AxisSpec&) const = default;
};

}  // namespace specvmm::spectral
