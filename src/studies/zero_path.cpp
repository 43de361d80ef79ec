#include "studies/zero_path.hpp"

#include <cmath>

#include "equations/root_form.hpp"
#include "studies/boundary_checks.hpp"
#include "studies/diagnostics.hpp"
#include "studies/starter.hpp"
#include "studies/walk.hpp"

namespace specvmm::studies {

bool lower_eps_to_zero(Tracker& tracker) {
  const galerkin::Variant variant = tracker.variant();
  const double decade = std::log(10.0);
  tracker.hold(Knob::viscosity(tracker.state().viscosity));
  for (int decades = 0; decades < (variant.is_free ? 3 : 6); ++decades) {
    const galerkin::State viscous = tracker.state();
    const Vector x = tracker.x;
    galerkin::State state = viscous;
    state.viscosity *= 0;
    tracker.system().set(state);
    tracker.study().announce("moving eps", 0, tracker.grid().resolution());
    if (tracker.correct({1e-6, variant.form == Form::root ? 40 : 15, 1.0 / 8, 0.05, 100}).converged &&
        non_elliptic_share(tracker.system(), 0) == 0) {
      return true;
    }
    tracker.system().set(viscous);
    tracker.x = x;
    if (!walk(tracker, tracker.p() - decade, decade)) break;
  }
  return false;
}

std::optional<galerkin::Variant> variant_for_zero(Study& study, galerkin::State& state,
                                                  const Resolution& resolution) {
  const equations::Model& model = study.model();
  if (equations::has_root_form(model)) {
    if (model.dimension() == 2 && !study.is_branch_fixed() &&
        bend_of_g(model, state.parameters) == Bend::concave) {
      state.viscosity = -0.0;
    }
    Tracker plain(study, resolution, {}, state);
    if (measure_scales(plain).is_load_negative) return galerkin::Variant{Form::root};
  }
  galerkin::State viscous = state;
  viscous.viscosity = 1e-100;
  const galerkin::Variant free{.form = study.first_form(), .is_free = true};
  return flux_conflict(study, free, viscous) ? std::nullopt : std::optional(free);
}

}  // namespace specvmm::studies
