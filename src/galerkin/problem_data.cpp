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
                                !coefficient.is_conditional, instants, true, coefficient.is_source};
    coefficients.emplace_back(coefficient.formula, coefficient.option, pieces(model.dimension(), 0, 0),
                              parameters, *model.region(parameters), demands);
  }
  if (model.is_expandable()) {
    expand_ = [=, weak = model] {
      return std::make_unique<ProblemData>(weak.expanded(), parameters, tolerance, project_sources, instants);
    };
  }
  const auto region = model.region(parameters);
  for (const equations::Coefficient& coefficient :
       model.flux() != nullptr ? model.flux()->coefficients() : std::vector<equations::Coefficient>()) {
    flux_coefficients.emplace_back(coefficient.formula, coefficient.option, pieces(model.dimension(), 0, 3),
                                   parameters, *region,
                                   data::Demands{0, !coefficient.is_conditional, instants});
  }
  for (const int side : {0, 1}) {
    if (const auto& formula = model.obstacles()[side])
      obstacles[side].emplace(*formula, "obstacle", pieces(model.dimension(), 0, 0), parameters, *region,
                              data::Demands{0, true, instants});
  }
}

const ProblemData& ProblemData::suited_to(const spectral::Resolution& resolution) const {
  if (!spectral::is_graded(resolution)) return weak_ != nullptr ? *weak_ : *this;
  if (!expand_) return *this;
  if (!expanded_) expanded_ = expand_();
  expanded_->weak_ = this;
  return *expanded_;
}

std::vector<const data::Datum*> ProblemData::all() const {
  std::vector<const data::Datum*> list{&g, &bc_value};
  for (const data::Datum& datum : coefficients) list.push_back(&datum);
  for (const data::Datum& datum : flux_coefficients) list.push_back(&datum);
  for (const std::optional<data::Datum>& datum : obstacles) {
    if (datum) list.push_back(&*datum);
  }
  return list;
}

bool ProblemData::is_rough() const { return std::ranges::any_of(all(), &data::Datum::is_rough); }

bool ProblemData::has_features() const { return std::ranges::any_of(all(), &data::Datum::has_features); }

std::array<int, 3> ProblemData::least_degree() const {
  std::array<int, 3> least{};
  for (const data::Datum* datum : all()) {
    for (int a = 0; a < 3; ++a) least[a] = std::max(least[a], datum->least_degree()[a]);
  }
  return least;
}

}  // namespace specvmm::galerkin
