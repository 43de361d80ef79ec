/// What a Result says about an answer once it is found.
#pragma once

#include <string>

#include "continuation/turn_refinement.hpp"
#include "equations/model.hpp"

namespace specvmm::studies {

/// Fills in the solution, its degree, its extremes and its error against the exact one.
void describe(const geometry::Field& field, const equations::Model& model,
              const formula::Parameters& parameters, Result& result);

/// Marks a result as converged or, if refinement met an obstacle or the job was cut short, as unresolved.
/// `size` is what the tolerance is relative to.
void conclude(const solvers::Job& job, std::string obstacle, double size, const std::string& size_name,
              Result& result);

/// Makes the result say that this turn keeps the branch from the target.
void report_turning(const continuation::Turning& turning, const galerkin::State& target, Result& result);

}  // namespace specvmm::studies
