/// From nothing to a rough solution of a problem, by continuation in ε and in the load.
#pragma once

#include <optional>
#include <string>

#include "studies/tracker.hpp"
#include "studies/turning.hpp"

namespace specvmm::studies {

struct PathEnd {
  /// At the target, if that was reached.
  std::optional<Tracker> tracker;
  /// If not: the confirmed turn that is in the way, if there is one.
  std::optional<Turning> turning;
  /// If not: how far the solver came, as a sentence.
  std::string progress;
  Form form = Form::plain;
  /// Whether the elliptic form may still stand in for the plain one.
  bool may_fall_back = false;
};

/// A quick search only walks, on the first grid and in the first form.
enum class Effort { quick, full };

/// Starts at `coarse` and raises it as the path needs.
PathEnd find_path(Study& study, const galerkin::State& target, Resolution coarse, Form wanted,
                  Effort effort = Effort::full);

}  // namespace specvmm::studies
