#include "studies/study.hpp"

#include <algorithm>
#include <cmath>

#include "equations/root_form.hpp"
#include "geometry/box.hpp"
#include "refinement/resolution.hpp"
#include "specvmm/errors.hpp"
#include "studies/boundary_checks.hpp"
#include "studies/path/starter.hpp"
#include "tuning/refinement.hpp"

namespace specvmm::studies {
namespace {

galerkin::ProblemData checked_data(const equations::Model& model, const Settings& settings,
                                   const std::vector<double>& instants) {
  refinement::check_degree(settings.degree, model.dimension());
  galerkin::ProblemData data(model, model.parameters(), settings.tol, true, instants);
  check_continuity(model);
  return data;
}

/// Where to split the axis of a 1-D problem: at the kinks and jumps of its data. Empty if it stays whole.
std::vector<double> breaks_of(const equations::Model& model) {
  if (model.dimension() > 1 || model.sides().periodic_axes().any()) return {};
  const formula::Parameters& parameters = model.parameters();
  const formula::Extent all =
      data::cell_of(*model.region(parameters), {}, {0, parameters.contains("t") ? 1.0 : 0});
  std::vector<double> places;
  for (const formula::Enclosure& formulas : {model.enclosure(), model.initial().enclosure()}) {
    for (const auto [lower, upper] : data::find_switches(formulas.at(parameters), all, 0))
      places.push_back(geometry::position(all[0], (lower + upper) / 2));
  }
  std::ranges::sort(places);
  std::vector<double> breaks{-1};
  for (const double s : places) {
    if (s - breaks.back() > tuning::shortest_piece && 1 - s > tuning::shortest_piece) breaks.push_back(s);
  }
  breaks.push_back(1);
  const bool helps = breaks.size() > 2 || model.has_obstacle();
  return helps && breaks.size() <= tuning::most_pieces + 1 ? breaks : std::vector<double>();
}

}  // namespace

Study::Study(const Problem& problem, const Settings& settings, const Expression* initial,
             const std::vector<double>& instants)
    : Job(settings),
      data_(checked_data(equations::Model(problem, initial != nullptr, initial != nullptr ? *initial : 0),
                         settings, instants)),
      region_(model().region(model().parameters())),
      form_(problem.form),
      breaks_(breaks_of(model())) {
  for (const std::string& warning : model().warnings()) warn(warning);
  if (model().has_determinant() && !region_->is_convex())
    warn(
        "The domain is not convex. An equation in det may then have no convex solution with these boundary "
        "values, and the answer no limit as eps goes to 0.");
  if (form_ == Form::root && (initial != nullptr || !equations::has_root_form(model()))) {
    throw InvalidInput(
        "form", "the root form is for steady equations that are det = f, with no second derivative in f");
  }
  if (form_ == Form::root && !is_load_negative(*this, target()))
    throw InvalidInput("form", "the root form needs f >= 0");
  if (std::ranges::any_of(data_.g, &data::Datum::is_rough) && (jump_ = jump_on_side(model()))) warn(*jump_);
  if (const auto gap =
          problem.obstacle ? differs_from_g(*this, *model().obstacles()[0], 1e-9, 1) : std::nullopt)
    throw InvalidInput("obstacle", "it must not be above g on the boundary, but " + *gap);
  if (model().exact()) {
    if (const auto gap = differs_from_g(*this, *model().exact(), 1e-4))
      warn("The exact solution disagrees with g: " + *gap + ". It does not set the boundary values.");
  }
}

const galerkin::ProblemData& Study::data_for(Form form) {
  if (form != Form::root || !std::ranges::any_of(data_.coefficients, &data::Datum::is_rough)) return data_;
  if (!sampled_data_) sampled_data_.emplace(model(), model().parameters(), settings().tol, false);
  return *sampled_data_;
}

Resolution Study::coarsest(Form form, std::array<int, 3> least) {
  const std::array<int, 3> seeing = data_for(form).least_degree();
  for (int a = 0; a < 3; ++a) least[a] = std::max(least[a], seeing[a]);
  if (!breaks_.empty())
    least[0] = std::max(least[0], tuning::first_piece_degree * static_cast<int>(breaks_.size() - 1));
  Resolution resolution = refinement::coarsest(region(), settings().basis, least);
  for (int a = 0; a < model().dimension(); ++a) {
    resolution[a].ends = model().sides().ends(a);
    resolution[a].poles = model().sides().poles(a);
  }
  resolution[0].breaks = breaks_;
  return resolution;
}

std::unique_ptr<galerkin::Semidiscretisation> Study::discretise(const Resolution& resolution,
                                                                galerkin::Variant variant,
                                                                const State& state) {
  return std::make_unique<galerkin::EllipticSystem>(data_for(variant.form).suited_to(resolution), resolution,
                                                    variant, state);
}

Form Study::first_form(Form wanted) const {
  return wanted == Form::root || (wanted == Form::elliptic && model().has_determinant()) ? wanted
                                                                                         : Form::plain;
}

galerkin::State Study::target() const {
  galerkin::State state{model().parameters(), model().parameters().at("eps") + 0.0};
  if (model().flux() == nullptr || !model().flux()->is_smoothed()) return state;
  state.smoothing = std::clamp(0.01 * settings().tol, 1e-13, 1e-4);
  // Where nothing but b = ε² drives u, it shrinks with the smoothing, which so needs a floor.
  if (!model().bc_value().uses_position() && model().bc_value().uses("eps")) {
    state.least_smoothing =
        state.smoothing * std::abs(model().bc_value().value(state.parameters)) * region().length(0);
  }
  return state;
}

void Study::report_form(Form form, Result& result) {
  result.form =
      form == Form::root && form_ != form ? first_form() : form;  // at ε = 0 the two are one equation
  if (form == Form::elliptic && form_ == Form::automatic && model().parameters().at("eps") != 0) {
    warn(
        "The plain determinant could not be followed to this eps, so its elliptic form was solved. The two "
        "have the same limit as eps goes to 0, but differ at this eps.");
  }
}

}  // namespace specvmm::studies
