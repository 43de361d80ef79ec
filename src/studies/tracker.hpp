#pragma once

#include <memory>
#include <string>

#include "galerkin/system.hpp"
#include "solvers/system.hpp"
#include "studies/resolution.hpp"
#include "studies/study.hpp"

namespace specvmm::studies {

/// The number with twelve digits that is nearest, so that 0.1/10 is 0.01.
double tidy(double value);

/// A quantity that continuation moves, and the coordinate p that it moves in.
struct Knob {
  enum class Kind { viscosity, share, blend, smoothing, parameter };

  Kind kind = Kind::share;
  /// Of the parameter. "eps" moves the viscosity with it.
  std::string name = "load";
  /// If not 0, the value is sign · exp(p). Otherwise it is p.
  double sign = 0;

  static Knob viscosity(double eps);
  static Knob parameter(const std::string& name, double value);

  [[nodiscard]] double value(double p) const;
  [[nodiscard]] double coordinate(double value) const;
  [[nodiscard]] double get(const galerkin::State& state) const;
  void set(galerkin::State& state, double p) const;
};

/// A discrete problem and its solution, as they move along a path and between resolutions.
class Tracker final : public solvers::Family {
 public:
  /// x starts at zero.
  Tracker(Study& study, const Resolution& resolution, galerkin::Variant variant,
          const galerkin::State& state);

  [[nodiscard]] Tracker clone() const;

  [[nodiscard]] Study& study() const { return *study_; }
  [[nodiscard]] galerkin::Variant variant() const { return system_->variant(); }
  galerkin::System& system() override { return *system_; }
  [[nodiscard]] const galerkin::System& system() const { return *system_; }
  [[nodiscard]] const galerkin::State& state() const { return system_->state(); }
  [[nodiscard]] const spectral::Grid& grid() const { return system_->grid(); }
  [[nodiscard]] spectral::Field field() const { return system_->field(x); }

  /// Chooses what move_to() moves.
  void hold(Knob knob) { knob_ = std::move(knob); }
  [[nodiscard]] const Knob& knob() const { return knob_; }
  [[nodiscard]] double p() const { return knob_.get(state()); }
  bool move_to(double p) override;

  /// Carries x, and a direction if given, to another resolution.
  void change_resolution(const Resolution& resolution, Vector* direction = nullptr);
  /// Newton's method at the present state. x changes only if it converges.
  solvers::NewtonReport correct(const solvers::NewtonOptions& options);

  Vector x;

 private:
  Study* study_;
  Knob knob_;
  std::unique_ptr<galerkin::System> system_;
  galerkin::State moved_;
};

}  // namespace specvmm::studies
