#pragma once

#include <string>
#include <vector>
#include "equations/domain.hpp"
#include "formula/scope.hpp"
#include "spectral/ends.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::equations {

/// Reads Problem::side and Problem::periodic.

struct ParsedSide {
  /// Not slope. An end that is no side is periodic.
  spectral::End kind = spectral::End::value;
  /// For a value: u. For a natural side: the outward slope that its condition wants, given the present u and
  /// ∇u. That reads setting 0, the side's penalty, and on a curved side the slots below.
  formula::NodeId node = formula::Graph::zero;
  /// The same without regard to the penalty.
  formula::NodeId rough_slope = formula::Graph::zero;
  /// The option that it came from.
  std::string option = "g";
  std::string name{};
};

/// A condition has no second derivatives, so their slots are free to carry a curved side's normal, and un.
constexpr int normal_slot(int axis) { return formula::hessian_slot(axis, axis); }
inline constexpr int slope_slot = formula::hessian_slot(0, 1);

/// One for each end of each axis in turn. Throws InvalidInput.
std::vector<ParsedSide> parse_sides(const Problem& problem, const DomainText& domain, formula::Scope& scope,
                                    formula::NodeId g);

}  // namespace specvmm::equations
