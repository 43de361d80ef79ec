#include "galerkin/problem_data.hpp"

#include <algorithm>

namespace specvmm::galerkin {

using geometry::pieces;

ProblemData::ProblemData(equations::Model problem_model, const formula::Parameters& parameters,
                         double tolerance, bool project_sources, const std::vector<double>& instants)
    : model(std::move(problem_model)),
      g(model.g(), "g", pieces(model.dimension(), 1, 3), parameters, *model.region(parameters),
        {tolerance, true, instants}),
      bc_value(model.bc_value(), "bc-value", pieces(model.dimension(), 1, 1), parameters,
               *model.region(parameters), {tolerance, true, instants, false}) {
  const auto equation = model.equation(Form::plain);
  for (const equations::Coefficient& coefficient : equation->coefficients()) {
    const data::Demands demands{coefficient.is_source && project_sources ? tolerance : 0,
                                !coefficient.is_conditional, instants};
    coefficients.emplace_back(coefficient.formula, coefficient.option, pieces(model.dimension(), 0, 0),
                              parameters, *model.region(parameters), demands);
  }
}

bool ProblemData::is_rough() const {
  return g.is_rough() || bc_value.is_rough() || std::ranges::any_of(coefficients, &data::Datum::is_rough);
}

bool ProblemData::has_features() const {
  return g.has_features() || bc_value.has_features() ||
         std::ranges::any_of(coefficients, &data::Datum::has_features);
}

std::array<int, 3> ProblemData::least_degree() const {
  std::array<int, 3> least{};
  for (int a = 0; a < 3; ++a) {
    least[a] = std::max(g.least_degree()[a], bc_value.least_degree()[a]);
    for (const data::Datum& datum : coefficients) least[a] = std::max(least[a], datum.least_degree()[a]);
  }
  return least;
}

}  // namespace specvmm::galerkin
