#include "continuation/branch.hpp"

#include "refinement/resolution.hpp"
#include "specvmm/errors.hpp"
#include "tuning/continuation.hpp"

namespace specvmm::continuation {

Branch Branch::clone() const {
  Branch copy(*job_, system_->on(resolution()));
  copy.release(parameter_);
  copy.x = x;
  return copy;
}

void Branch::announce(const std::string& stage, double value) const {
  if (job_->settings().progress) job_->announce(stage, value, spectral::degrees(resolution()));
}

bool Branch::move(const Parameter& parameter, double value) {
  moved_ = state();
  parameter.set(moved_, value);
  if (parameter.member == nullptr && !system_->admits(moved_.parameters)) return false;
  try {
    system_->set(moved_);
  } catch (const InvalidInput&) {
    system_ = system_->on(resolution());
    return false;
  }
  return true;
}

void Branch::go_to(const solvers::BranchPoint& point) {
  move_to(point.p);
  x = point.x;
}

void Branch::regrid(const Resolution& resolution, const Field& field) {
  if (resolution != this->resolution()) system_ = system_->on(resolution);
  x = system_->unknowns(field);
}

void Branch::regrid(const Resolution& resolution, solvers::BranchPoint& point) {
  go_to(point);
  const Field origin = system_->field(Vector(x.size()));
  const Field direction(mesh(), difference(system_->field(point.dx), origin), origin.offset());
  regrid(resolution);
  point.x = x;
  point.dx = system_->unknowns(direction);
}

std::optional<Resolution> Branch::finer_for_path(double limit) const {
  const std::vector<spectral::Tail> tails = field().tails();
  if (spectral::largest(tails) <= limit * (form() == Form::root ? tuning::root_form_laxity : 1))
    return std::nullopt;
  std::optional<Resolution> next = refinement::finer(resolution(), tails, system_->may_grade());
  if (next && refinement::node_count(*next) > tuning::most_path_nodes[next->size() - 1]) next.reset();
  return next;
}

solvers::NewtonReport Branch::correct(const solvers::NewtonOptions& options) {
  Vector trial = x;
  const solvers::NewtonReport report = job_->newton().solve(*system_, trial, options);
  if (report.converged) x = std::move(trial);
  return report;
}

}  // namespace specvmm::continuation
