#pragma once

#include <vector>

#include "data/datum.hpp"
#include "equations/model.hpp"

namespace specvmm::galerkin {

/// A model with its data looked over, ready to be put on any grid.
struct ProblemData {
  /// `tolerance` is the relative accuracy wanted of the solution. Without `project_sources` the equation's
  /// coefficients are all sampled. Throws InvalidInput.
  ProblemData(equations::Model problem_model, const formula::Parameters& parameters, double tolerance,
              bool project_sources = true);

  [[nodiscard]] bool is_rough() const;
  /// The least degrees at which the nodes see the features of what is sampled.
  [[nodiscard]] std::array<int, 3> least_degree() const;

  equations::Model model;
  data::Datum g;
  data::Datum bc_value;
  /// Those of the model's equation, in either form.
  std::vector<data::Datum> coefficients;
};

}  // namespace specvmm::galerkin
