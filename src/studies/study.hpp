#pragma once

#include <optional>

#include "galerkin/system.hpp"
#include "studies/job.hpp"

namespace specvmm::studies {

/// A job on a Problem, which it checks and looks over.
class Study : public Job {
 public:
  /// With `initial` data the problem depends on time, and its data is looked over at `survey_time`.
  /// Throws InvalidInput.
  Study(const Problem& problem, const Settings& settings, const Expression* initial = nullptr,
        double survey_time = 0);

  [[nodiscard]] const galerkin::Data& data() const { return data_; }
  /// The root form is not linear in f, so it has f sampled where the others have it projected.
  const galerkin::Data& data_for(galerkin::Variant variant);
  [[nodiscard]] const equations::Model& model() const { return data_.model; }
  /// As the problem asked for it.
  [[nodiscard]] Form form() const { return form_; }
  void set_form(Form form) { form_ = form; }
  /// The form to try first.
  [[nodiscard]] Form first_form() const;
  /// The problem as it was posed.
  [[nodiscard]] galerkin::State target() const;
  /// Whether the sign of ε chooses between convex and concave even at ε = 0, whatever g is.
  [[nodiscard]] bool is_branch_fixed() const { return is_branch_fixed_; }
  void fix_branch() { is_branch_fixed_ = true; }

  /// Sets the form that was solved, with a warning if the solver chose the elliptic one itself.
  void report_form(Form form, Result& result);

 private:
  galerkin::Data data_;
  std::optional<galerkin::Data> sampled_data_;
  Form form_;
  bool is_branch_fixed_ = false;
};

}  // namespace specvmm::studies
