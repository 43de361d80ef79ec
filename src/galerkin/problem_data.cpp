#include "galerkin/problem_data.hpp"

#include <algorithm>
#include <cmath>
#include "data/region_function.hpp"

namespace specvmm::galerkin {

ProblemData::ProblemData(equations::Model problem_model, const formula::Parameters& parameters,
                         double tolerance, bool project_sources, const std::vector<double>& instants)
    : model(std::move(problem_model)),
      bc_value(model.bc_value(), "bc-value", model.sides().closed_pieces(1, 1), parameters,
               *model.region(parameters),
               {tolerance, true, instants, false, false, model.sides().periodic_axes()}) {
  const equations::Sides& sides = model.sides();
  const auto region = model.region(parameters);
  const auto datum = [&](const formula::Formula& formula, const std::string& option,
                         const std::vector<geometry::Piece>& where, data::Demands demands) {
    demands.instants = instants;
    demands.periodic = sides.periodic_axes();
    return data::Datum(formula, option, where, parameters, *region, std::move(demands));
  };
  const std::vector<geometry::Piece> inside(1);
  for (const equations::Sides::Value& value : sides.values())
    g.push_back(datum(value.formula, value.option, value.pieces, {tolerance}));
  if (g.empty())
    level = data::RegionFunction(model.g(), parameters, *region)({region->is_curved() ? 1.0 : 0.0});
  if (!std::isfinite(level)) level = 0;
  const auto equation = model.equation(Form::plain);
  for (const equations::Coefficient& one : equation->coefficients()) {
    coefficients.push_back(datum(one.formula, one.option, inside,
                                 {.projection_tolerance = one.is_source && project_sources ? tolerance : 0,
                                  .finite = !one.is_conditional,
                                  .is_source = one.is_source}));
  }
  for (const equations::NaturalSide& side : sides.natural()) {
    std::vector<data::Datum>& own = side_coefficients.emplace_back();
    for (const equations::Coefficient& one : side.coefficients)
      own.push_back(datum(one.formula, one.option, {geometry::face_of(side.axis, side.end)},
                          {.projection_tolerance = one.is_source ? tolerance : 0,
                           .finite = !one.is_conditional,
                           .has_rims = false}));
  }
  if (model.is_expandable()) {
    expand_ = [=, weak = model] {
      return std::make_unique<ProblemData>(weak.expanded(), parameters, tolerance, project_sources, instants);
    };
  }
  for (const equations::Coefficient& one :
       model.flux() != nullptr ? model.flux()->coefficients() : std::vector<equations::Coefficient>())
    flux_coefficients.push_back(
        datum(one.formula, one.option, sides.closed_pieces(0, 3), {0, !one.is_conditional}));
  for (const int side : {0, 1}) {
    if (const auto& formula = model.obstacles()[side])
      obstacles[side] = datum(*formula, "obstacle", inside, {});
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
  std::vector<const data::Datum*> list{&bc_value};
  std::vector groups{&g, &coefficients, &flux_coefficients};
  for (const std::vector<data::Datum>& group : side_coefficients) groups.push_back(&group);
  for (const std::vector<data::Datum>* group : groups) {
    for (const data::Datum& datum : *group) list.push_back(&datum);
  }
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
