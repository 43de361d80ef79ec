#include "studies/path/direct.hpp"

#include <algorithm>
#include "continuation/natural.hpp"
#include "continuation/solution_refinement.hpp"
#include "tuning/continuation.hpp"
#include "tuning/newton.hpp"

namespace specvmm::studies {
namespace {

solvers::NewtonReport solve_roughly(Branch& branch) {
  return continuation::solve_level(branch, tuning::on_the_way.tolerance);
}

bool settle(Branch& branch) { return continuation::solve_level(branch, tuning::arrival.tolerance).converged; }

void solve_starter(Branch& branch, const Scales& scales) {
  branch.announce("finding a first solution at eps", 0);
  if (branch.mesh().has(spectral::End::free)) return;  // the starter would lack a condition
  const State target = branch.state();
  State linear = target;
  linear.starter = scales.starter;
  linear.blend = 0;
  branch.system().set(linear);
  branch.correct(tuning::policy_iteration.to(1e-3));
  branch.system().set(target);
}

}  // namespace

bool solve_outright(Branch& branch, const Scales& scales) {
  solve_starter(branch, scales);
  return settle(branch);
}

bool solve_from_smoothed(Branch& branch, const Scales& scales) {
  const State target = branch.state();
  solve_starter(branch, scales);
  branch.move(Parameter::smoothing(), typical_slope(branch));
  if (!solve_roughly(branch).converged || !sharpen(branch, target)) return false;
  branch.system().set(target);
  return settle(branch);
}

bool raise_size(Branch& branch, const Scales& scales) {
  Scales small = scales;
  small.starter.laplacian *= tuning::first_size;
  branch.move(Parameter::size(), tuning::first_size);
  return solve_outright(branch, small) && continue_to(branch, Parameter::size(), 1, {.step = 0.2}) &&
         settle(branch);
}

bool march_in_pseudo_time(Branch& branch, const Scales& scales) {
  auto* system = dynamic_cast<galerkin::Semidiscretisation*>(&branch.system());
  if (system == nullptr) return false;
  solve_starter(branch, scales);
  const double slowest = std::abs(scales.starter.diffusion) / std::pow(branch.mesh().region().longest(), 2);
  double rate = 1e3 * slowest;
  for (int step = 0; step < tuning::most_pseudo_steps && rate > 0.01 * slowest && rate < 1e9 * slowest;
       ++step) {
    branch.announce("marching in pseudo-time, with steps of", 1 / rate);
    system->set_inertia(rate, branch.x);
    const solvers::NewtonReport report = branch.correct(tuning::on_the_way);
    rate *= !report.converged ? 5 : report.steps <= tuning::easy_newton_steps ? 0.3 : 0.8;
  }
  system->set_inertia(0, {});
  return settle(branch);
}

double typical_slope(const Branch& branch) {
  return 2 * branch.magnitude() / branch.mesh().region().length(0);
}

bool sharpen(Branch& branch, const State& target) {
  continuation::Stepping stepping{.step = tuning::decade / 2};
  if (target.viscosity == 0)
    stepping = {.step = tuning::decade, .correct = [&] { return solve_roughly(branch); }};
  for (int decades = 0; decades <= 30; ++decades) {
    const double smoothing = branch.state().least_smoothing;
    if (smoothing <= std::max(target.smoothing * typical_slope(branch), target.least_smoothing)) return true;
    if (!continue_to(branch, Parameter::smoothing(), smoothing / 10, stepping)) break;
  }
  return false;
}

}  // namespace specvmm::studies
