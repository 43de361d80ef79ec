/// What a Result says about an answer once it is found.
#pragma once

#include <string>

#include "continuation/solution_refinement.hpp"
#include "continuation/turn_refinement.hpp"
#include "equations/model.hpp"

namespace specvmm::studies {

/// Fills in the solution, its degree, its extremes and its error against the exact one.
void describe(const geometry::Field& field, const equations::Model& model,
              const formula::Parameters& parameters, Result& result);

/// The one place that gives an answer its status. It is converged if its estimate meets the tolerance,
/// refinement met no obstacle and the job was not cut short. `size` is what the tolerance is relative to. A
/// fixed degree, or the part `exempt` of the estimate, need only leave a digit right.
void conclude(const solvers::Job& job, std::string obstacle, double size, const std::string& size_name,
              Result& result, double exempt = 0);

/// Adds an imbalance to a concluded result, which has no solution if that is not zero within the tolerance.
/// `size` is as for conclude.
void report_imbalance(const solvers::Job& job, const std::optional<continuation::Imbalance>& imbalance,
                      double size, Result& result);

/// Makes the result say that this turn keeps the branch from the target.
void report_turning(const continuation::Turning& turning, const galerkin::State& target, Result& result);

}  // namespace specvmm::studies
