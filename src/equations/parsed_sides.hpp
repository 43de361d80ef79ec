#pragma once

#include <string>
#include <vector>
#include "formula/scope.hpp"
#include "spectral/ends.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::equations {

/// Reads Problem::side and Problem::periodic.

struct ParsedSide {
  /// Not slope.
  spectral::End kind = spectral::End::value;
  /// For a value: u. For a natural side: the outward slope that its condition wants, given the present u and
  /// ∇u. That reads setting 0, the side's penalty.
  formula::NodeId node = formula::Graph::zero;
  /// The same without regard to the penalty.
  formula::NodeId rough_slope = formula::Graph::zero;
  /// The option that it came from.
  std::string option = "g";
};

/// "xmin" for side 0, "xmax" for side 1, and so on.
std::string side_name(int side);

/// One for each end of each axis in turn. Throws InvalidInput.
std::vector<ParsedSide> parse_sides(const Problem& problem, formula::Scope& scope, formula::NodeId g);

}  // namespace specvmm::equations
