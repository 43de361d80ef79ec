/// Looking along a branch for a turn.
#pragma once

#include <optional>
#include <string>

#include "continuation/branch.hpp"
#include "continuation/turn_refinement.hpp"
#include "specvmm/fold.hpp"
#include "studies/study.hpp"

namespace specvmm::studies {

/// A FoldSearch, checked, in the coordinate p of its parameter.
struct Sweep {
  /// Throws InvalidInput.
  Sweep(const Study& study, const FoldSearch& search);

  /// The change in p that counts as a distance of 1 near p.
  [[nodiscard]] double scale_at(double p) const;
  /// What the tolerance on a turn at p is relative to: its value, unless that is next to 0.
  [[nodiscard]] double size_at(double p) const {
    return std::max(std::abs(parameter.value(p)), parameter.is_logarithmic() ? 0 : 1e-3 * scale_at(p));
  }
  [[nodiscard]] bool contains(double p) const { return p >= lowest && p <= highest; }

  Parameter parameter;
  double start = 0;
  double lowest = 0;
  double highest = 0;
  /// The direction to try first: the one in which problems get harder.
  double outward = 1;
};

struct Found {
  /// At the turn, if there is one.
  std::optional<Branch> branch;
  continuation::Turning turning;
  /// If there is none: what was seen instead.
  std::string message;
};

/// Finds the turn and refines it to the relative `tolerance`.
Found search_for_turn(Study& study, const Sweep& sweep, const galerkin::State& state, Form form,
                      double tolerance, bool use_guess);

}  // namespace specvmm::studies
