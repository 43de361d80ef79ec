/// One run of a time-dependent problem, from t = 0.
#pragma once

#include <vector>
#include "studies/evolve/run.hpp"

namespace specvmm::studies {

/// With steps that keep the local error below `tolerance`, or with Evolution::dt, and a degree that rises
/// when u needs it. With `steady_tolerance` > 0 it ends that near a steady state. All tolerances are
/// relative.
Run explore(const Course& course, const Resolution& resolution, double tolerance, double steady_tolerance);

/// With the given steps, on one grid. `tolerance` bounds what the nonlinear solves add up to.
Run replay(const Course& course, const Resolution& resolution, const std::vector<double>& steps,
           double tolerance, Scheme scheme);

}  // namespace specvmm::studies
