#pragma once

#include <memory>
#include <optional>

#include "continuation/parameter.hpp"
#include "refinement/degree_schedule.hpp"
#include "solvers/bordered_system.hpp"
#include "solvers/job.hpp"

namespace specvmm::continuation {

using geometry::Field;
using spectral::Resolution;

/// A discrete problem and its solution, as they move along a branch and between grids.
class Branch final : public solvers::Family {
 public:
  /// x starts at zero.
  Branch(solvers::Job& job, std::unique_ptr<galerkin::Discretisation> system)
      : x(system->size()), job_(&job), system_(std::move(system)) {}
  [[nodiscard]] Branch clone() const;

  [[nodiscard]] solvers::Job& job() const { return *job_; }
  galerkin::Discretisation& system() override { return *system_; }
  [[nodiscard]] const galerkin::Discretisation& system() const { return *system_; }
  [[nodiscard]] Form form() const { return system_->traits().form; }
  [[nodiscard]] const State& state() const { return system_->state(); }
  [[nodiscard]] const geometry::Mesh& mesh() const { return system_->mesh(); }
  [[nodiscard]] Resolution resolution() const { return mesh().resolution(); }
  [[nodiscard]] Field field() const { return system_->field(x); }
  [[nodiscard]] double magnitude() const { return system_->magnitude(x); }
  /// Those that suit the problem at its present state.
  [[nodiscard]] refinement::Maps maps() const {
    return system_->may_grade()     ? refinement::Maps::graded
           : state().viscosity == 0 ? refinement::Maps::focused
                                    : refinement::Maps::sine;
  }
  void announce(const std::string& stage, double value) const;

  /// Sets a number of the state, unless the problem is not defined there. x stays.
  bool move(const Parameter& parameter, double value);
  /// Chooses the parameter whose coordinate p is free to move along the branch.
  void release(Parameter parameter) { parameter_ = std::move(parameter); }
  [[nodiscard]] const Parameter& parameter() const { return parameter_; }
  [[nodiscard]] double p() const { return parameter_.coordinate(parameter_.get(state())); }
  bool move_to(double p) override { return move(parameter_, parameter_.value(p)); }
  void go_to(const solvers::BranchPoint& point);

  /// Moves to another grid, where x stands for the field.
  void regrid(const Resolution& resolution, const Field& field);
  void regrid(const Resolution& resolution) { regrid(resolution, field()); }
  /// The same from a point on the present grid, which is carried along with its direction.
  void regrid(const Resolution& resolution, solvers::BranchPoint& point);
  /// A finer grid if the solution's tail is above `limit`, and paths may go finer.
  [[nodiscard]] std::optional<Resolution> finer_for_path(double limit) const;

  /// Newton's method at the present state. x changes only if it converges.
  solvers::NewtonReport correct(const solvers::NewtonOptions& options);

  Vector x;

 private:
  solvers::Job* job_;
  std::unique_ptr<galerkin::Discretisation> system_;
  Parameter parameter_;
  State moved_;
};

}  // namespace specvmm::continuation
