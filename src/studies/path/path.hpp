/// From nothing to a rough solution of a problem.
#pragma once

#include <optional>
#include <string>

#include "continuation/turn_refinement.hpp"
#include "studies/study.hpp"

namespace specvmm::studies {

struct PathEnd {
  /// At the target, if that was reached.
  std::optional<Branch> branch{};
  /// If not: the confirmed turn that is in the way, if there is one.
  std::optional<continuation::Turning> turning{};
  /// If not: how far the solver came, as a sentence.
  std::string progress{};
  Form form = Form::plain;
  /// Whether the elliptic form may still stand in for the plain one.
  bool may_fall_back = false;
};

/// A quick search only takes long steps, on the first grid and in the first form.
enum class Effort { quick, full };

/// Tries the strategies on one form and grid after another, from `coarse` up. At ε = 0 the sign of the
/// target's zero chooses between a convex and a concave solution.
PathEnd find_path(Study& study, const State& target, const Resolution& coarse, Form wanted,
                  Effort effort = Effort::full);

}  // namespace specvmm::studies
