#pragma once

#include <memory>
#include <optional>

#include "continuation/branch.hpp"
#include "galerkin/elliptic_system.hpp"
#include "solvers/job.hpp"

namespace specvmm::studies {

using continuation::Branch;
using continuation::Parameter;
using galerkin::State;
using geometry::Field;
using spectral::Resolution;

/// A job on a Problem, which it checks and looks over. It alone chooses the discretisation.
class Study : public solvers::Job {
 public:
  /// With `initial` data the problem depends on time, and its data is looked over at these `instants`.
  /// Throws InvalidInput.
  Study(const Problem& problem, const Settings& settings, const Expression* initial = nullptr,
        const std::vector<double>& instants = {});

  [[nodiscard]] const galerkin::ProblemData& data() const { return data_; }
  [[nodiscard]] const equations::Model& model() const { return data_.model; }
  /// Where g jumps along a side, a sentence that says so.
  [[nodiscard]] const std::optional<std::string>& jump() const { return jump_; }
  /// At the parameters that were given.
  [[nodiscard]] const geometry::Region& region() const { return *region_; }
  /// The problem as it was posed.
  [[nodiscard]] State target() const;
  /// As the problem asked for it.
  [[nodiscard]] Form form() const { return form_; }
  /// The form to try first, of those that `wanted` allows.
  [[nodiscard]] Form first_form(Form wanted) const;
  [[nodiscard]] Form first_form() const { return first_form(form_); }

  /// Where continuation starts: a low degree that sees the data, and is at least `least`.
  [[nodiscard]] Resolution coarsest(Form form = Form::plain, std::array<int, 3> least = {});
  std::unique_ptr<galerkin::Semidiscretisation> discretise(const Resolution& resolution,
                                                           galerkin::Variant variant, const State& state);
  Branch branch(const Resolution& resolution, galerkin::Variant variant, const State& state) {
    return {*this, discretise(resolution, variant, state)};
  }

  /// Sets the form that was solved, with a warning if the solver chose the elliptic one itself.
  void report_form(Form form, Result& result);

 private:
  /// The root form is not linear in f, so it has f sampled where the others have it projected.
  const galerkin::ProblemData& data_for(Form form);

  galerkin::ProblemData data_;
  std::optional<galerkin::ProblemData> sampled_data_;
  std::shared_ptr<const geometry::Region> region_;
  Form form_;
  /// As spectral::AxisSpec has them.
  std::vector<double> breaks_;
  std::optional<std::string> jump_;
};

}  // namespace specvmm::studies
