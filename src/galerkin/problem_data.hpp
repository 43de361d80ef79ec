#pragma once

#include <vector>

#include <functional>
#include <memory>
#include "data/datum.hpp"
#include "equations/model.hpp"

namespace specvmm::galerkin {

/// A model with its data looked over, ready to be put on any grid.
struct ProblemData {
  /// `tolerance` is the relative accuracy wanted of the solution. Without `project_sources` the equation's
  /// coefficients are all sampled. `instants` are as in data::Demands. Throws InvalidInput.
  ProblemData(equations::Model problem_model, const formula::Parameters& parameters, double tolerance,
              bool project_sources = true, const std::vector<double>& instants = {});

  /// A graded grid has no flux at its ends, so it takes the data of the expanded model.
  [[nodiscard]] const ProblemData& suited_to(const spectral::Resolution& resolution) const;
  [[nodiscard]] bool is_rough() const;
  [[nodiscard]] bool has_features() const;
  /// The least degrees at which the nodes see the features of what is sampled.
  [[nodiscard]] std::array<int, 3> least_degree() const;

  equations::Model model;
  /// One for each of the sides' formulas for u.
  std::vector<data::Datum> g;
  /// If there are none: g's value at the centre of a box or on a curved boundary, which is where the search
  /// for u starts.
  double level = 0;
  data::Datum bc_value;
  /// Those of the model's equation, in either form.
  std::vector<data::Datum> coefficients;
  /// Those of its flux, on all nodes.
  std::vector<data::Datum> flux_coefficients;
  std::array<std::optional<data::Datum>, 2> obstacles;
  /// Those of each natural side.
  std::vector<std::vector<data::Datum>> side_coefficients;

 private:
  [[nodiscard]] std::vector<const data::Datum*> all() const;

  std::function<std::unique_ptr<ProblemData>()> expand_;
  mutable std::shared_ptr<ProblemData> expanded_;
  /// What this is the expansion of, if anything.
  const ProblemData* weak_ = nullptr;
};

}  // namespace specvmm::galerkin
