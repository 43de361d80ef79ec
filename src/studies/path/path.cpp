#include "studies/path/path.hpp"

#include <algorithm>

#include "equations/root_form.hpp"
#include "studies/boundary_checks.hpp"
#include "studies/path/strategies.hpp"
#include "tuning/continuation.hpp"

namespace specvmm::studies {
namespace {

/// The variant that is the surest way to ε = 0, if there is one beside the problem's own: the root form for a
/// determinant with f ≥ 0, or else the free condition.
std::optional<galerkin::Variant> variant_for_zero(Study& study, State state, Form form) {
  if (equations::has_root_form(study.model()) && is_load_negative(study, state))
    return galerkin::Variant{Form::root};
  state.viscosity = 1e-100;
  const galerkin::Variant free{.form = form, .is_free = true};
  return flux_conflict(study, free, state) ? std::nullopt : std::optional(free);
}

/// The root form samples rough data, and may need a higher degree to see it. Paths start at ε ≠ 0, and so
/// without grading.
Resolution seeing(Study& study, Resolution resolution, Form form) {
  const Resolution least = study.coarsest(form);
  for (std::size_t a = 0; a < least.size(); ++a) {
    resolution[a].degree = std::max(resolution[a].degree, least[a].degree);
    resolution[a].map = {resolution[a].map.q};
  }
  return resolution;
}

Resolution doubled(Resolution resolution) {
  for (spectral::AxisSpec& axis : resolution) {
    axis.degree = axis.allowed(2 * axis.degree - 1);
    if (axis.takes_maps()) axis.map.q = std::max(axis.map.q, tuning::map_steps[1]);
  }
  return resolution;
}

}  // namespace

PathEnd find_path(Study& study, const State& target, const Resolution& coarse, Form wanted, Effort effort) {
  const Form form = study.first_form(wanted);
  const auto take = [&](galerkin::Variant variant, const Resolution& resolution, bool may_fall_back) {
    return try_strategies(study,
                          {target, variant, seeing(study, resolution, variant.form), effort, may_fall_back});
  };
  if (const auto variant = target.viscosity == 0 ? variant_for_zero(study, target, form) : std::nullopt) {
    PathEnd end = take(*variant, coarse, false);
    if (end.branch || end.turning || (variant->form == Form::root && effort == Effort::quick)) return end;
  }
  const bool may_fall_back =
      wanted == Form::automatic && study.model().has_determinant() && is_load_negative(study, target);
  // A coarse grid has solutions and turns of its own, so a path that fails is tried again on a finer one.
  for (Resolution resolution = coarse;;) {
    PathEnd end = take({form}, resolution, may_fall_back);
    if (end.branch || end.turning || effort == Effort::quick) return end;
    resolution = doubled(resolution);
    if (refinement::node_count(resolution) > tuning::most_restart_nodes[coarse.size() - 1])
      return may_fall_back ? take({Form::elliptic}, coarse, false) : std::move(end);
  }
}

}  // namespace specvmm::studies
