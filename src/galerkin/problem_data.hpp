#pragma once

#include <vector>

#include "data/datum.hpp"
#include "equations/model.hpp"

namespace specvmm::galerkin {

/// A model with its data looked over, ready to be put on any grid.
struct ProblemData {
  /// `tolerance` is the relative accuracy wanted of the solution. Without `project_sources` the equation's
  /// coefficients are all sampled. `instants` are as in data::Demands. Throws InvalidInput.
  ProblemData(equations::Model problem_model, const formula::Parameters& parameters, double tolerance,
              bool project_sources = true, const std::vector<double>& instants = {});

  [[nodiscard]] bool is_rough() const;
  [[nodiscard]] bool has_features() const;
  /// The least degrees at which the nodes see the features of what is sampled.
  [[nodiscard]] std::array<int, 3> least_degree() const;

  equations::Model model;
  data::Datum g;
  data::Datum bc_value;
  /// Those of the model's equation, in either form.
  std::vector<data::Datum> coefficients;
};

}  // namespace specvmm::galerkin
