#pragma once

#include "studies/path/path.hpp"
#include "studies/path/starter.hpp"

namespace specvmm::studies {

/// One discrete problem to find a way to.
struct Route {
  State target;
  galerkin::Variant variant;
  Resolution resolution;
  Effort effort = Effort::full;
  /// Whether the elliptic form is still to come, so that this one need not try so hard.
  bool may_fall_back = false;
};

/// Tries each strategy that suits the route, until one reaches the target or a turn that rules it out.
PathEnd try_strategies(Study& study, const Route& route);

}  // namespace specvmm::studies
