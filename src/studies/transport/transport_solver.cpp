#include "studies/transport/transport_solver.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "continuation/natural.hpp"
#include "galerkin/convex_transport_system.hpp"
#include "galerkin/transport_system.hpp"
#include "geometry/box.hpp"
#include "tuning/newton.hpp"
#include "tuning/studies.hpp"

namespace specvmm::studies {

namespace {

std::unique_ptr<galerkin::Discretisation> discretised(const MapFrame& frame,
                                                      const spectral::Resolution& resolution,
                                                      const Mass& from, const Mass& onto) {
  const geometry::Mesh mesh(resolution, frame.region());
  const bool is_rough = from.is_rough() || onto.is_rough();
  const galerkin::State start{.share = 0};
  if (frame.is_curved()) {
    const int degree = mesh.highest_degree();
    return std::make_unique<galerkin::ConvexTransportSystem>(
        mesh,
        galerkin::ConvexTransportSystem::Data{from.at_degree(degree),
                                              onto.is_uniform() ? Function() : onto.at_degree(degree),
                                              onto.region(), is_rough},
        start);
  }
  galerkin::TransportSystem::Densities densities{std::bind_front(&Mass::at_degree, &from), {}, is_rough};
  if (!onto.is_uniform()) densities.target = std::bind_front(&Mass::at_degree, &onto);
  return std::make_unique<galerkin::TransportSystem>(mesh, densities, start);
}

}  // namespace

TransportSolver::TransportSolver(solvers::Job& job, const MapFrame& frame, const spectral::Resolution& first,
                                 const Mass& from, const Mass& onto)
    : branch_(job, discretised(frame, first, from, onto)) {}

double TransportSolver::grid_viscosity() const {
  const geometry::Mesh& mesh = branch_.mesh();
  double spacing = 0;
  for (int a = 0; a < mesh.dimension(); ++a)
    spacing = std::max(spacing, mesh.region().length(a) / mesh.axis(a).degree());
  return spacing * spacing;
}

double TransportSolver::steepness() {
  galerkin::Discretisation& system = branch_.system();
  Vector correction(system.size());
  system.evaluate(branch_.x, correction);
  system.precondition(correction, correction);
  const geometry::Mesh& mesh = system.mesh();
  galerkin::Jets jets(mesh, galerkin::Jets::Over::active, formula::gradient_slots(mesh.dimension()));
  const formula::Jet jet = jets.compute(mesh, correction.data());
  double steepest = 0;
  for (int a = 0; a < mesh.dimension(); ++a)
    steepest = std::max(steepest, max_abs({jet[formula::gradient_slot(a)], correction.size()}));
  return std::max(steepest / (max_abs(correction) + 1e-300), 4 / mesh.region().longest());
}

// Newton's method controls the error in φ, and that in its gradient depends on how the error is spread.
solvers::NewtonReport TransportSolver::correct(double accuracy) {
  // With smooth densities the hardest part is a boundary layer, where a tiny error in φ has a steep slope.
  const geometry::Mesh& mesh = branch_.mesh();
  double spacing = INFINITY;
  for (int a = 0; a < mesh.dimension(); ++a) {
    const spectral::Axis& axis = mesh.axis(a);
    const double share = branch_.system().traits().has_rough_data || axis.is_periodic()
                             ? 2.0 / axis.degree()
                             : axis.positions()[1] + 1;
    spacing = std::min(spacing, share * mesh.region().length(a) / 2);
  }
  double tolerance = accuracy * spacing / branch_.magnitude();
  solvers::NewtonReport first;
  for (int attempt = 0; attempt < 3; ++attempt) {
    // Full steps converge fastest, and for a uniform target nearly always. Otherwise they may need damping.
    const solvers::NewtonOptions damped = tuning::transport_map.to(std::max(tolerance, 1e-16));
    solvers::NewtonOptions undamped = damped;
    undamped.is_undamped = true;
    solvers::NewtonReport report = branch_.correct(undamped);
    if (!report.converged) report = branch_.correct(damped);
    if (attempt == 0) first = report;
    if (!report.converged) break;
    iteration_error_ = report.error * steepness();
    const double reached = report.error / branch_.magnitude();
    if (iteration_error_ <= 2 * accuracy || reached > tolerance) break;
    tolerance = reached * accuracy / iteration_error_;
  }
  return first;
}

bool TransportSolver::jump(double viscosity, double accuracy) {
  const galerkin::State before = branch_.state();
  branch_.system().set({.viscosity = viscosity});
  if (correct(accuracy).converged) return true;
  branch_.system().set(before);
  return false;
}

bool TransportSolver::solve(const spectral::Resolution& resolution, double accuracy) {
  branch_.regrid(resolution);
  if (jump(0, accuracy)) return true;

  const double rough = tuning::rough_map_accuracy * branch_.mesh().region().longest();
  const continuation::Corrector roughly = [&] { return correct(rough); };
  if (branch_.state().share == 0 || !jump(grid_viscosity(), rough)) {
    if (branch_.state().share == 1) {
      std::ranges::fill(branch_.x, 0.0);
      branch_.system().set({.share = 0});
    }
    branch_.move(continuation::Parameter::viscosity(1), grid_viscosity());
    if (!continue_to(branch_, {"the contrast"}, 1, {.step = 0.3, .correct = roughly})) return false;
  }
  return continue_to_zero(branch_, 4, {.step = std::log(4.0), .correct = roughly},
                          [&] { return correct(accuracy).converged; }) ||
         jump(viscosity(), accuracy);
}

bool TransportSolver::raise_viscosity(double accuracy) {
  const double next = std::max(6 * viscosity(), grid_viscosity() / 2);
  return next < 1000 * grid_viscosity() && jump(next, accuracy);
}

}  // namespace specvmm::studies
