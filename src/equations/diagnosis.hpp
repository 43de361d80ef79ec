#pragma once

#include <string>
#include "formula/graph.hpp"

namespace specvmm::equations {

/// Why F is not finite, as a sentence with a remedy, or nothing if it is finite. F's graph has no
/// coefficients. `jet` holds u and its derivatives at the place.
std::string why_not_finite(const formula::Graph& graph, formula::NodeId root,
                           const formula::Parameters& parameters, const std::array<double, 3>& place,
                           const std::array<double, formula::slot_count>& jet);

}  // namespace specvmm::equations
