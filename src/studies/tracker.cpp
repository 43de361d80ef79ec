#include "studies/tracker.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "specvmm/errors.hpp"

namespace specvmm::studies {

double tidy(double value) {
  const std::string text = fmt::format("{:.12g}", value);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

Knob Knob::viscosity(double eps) { return {Kind::viscosity, "eps", std::copysign(1.0, eps)}; }

Knob Knob::parameter(const std::string& name, double value) {
  return {Kind::parameter, name, name == "eps" ? std::copysign(1.0, value) : 0};
}

double Knob::value(double p) const { return sign == 0 ? p : sign * std::exp(p); }

double Knob::coordinate(double value) const { return sign == 0 ? value : std::log(sign * value); }

double Knob::get(const galerkin::State& state) const {
  if (kind == Kind::smoothing) return coordinate(state.least_smoothing);
  return coordinate(kind == Kind::viscosity ? state.viscosity
                    : kind == Kind::share   ? state.share
                    : kind == Kind::blend   ? state.blend
                                            : state.parameters.at(name));
}

void Knob::set(galerkin::State& state, double p) const {
  if (kind == Kind::share) state.share = value(p);
  if (kind == Kind::blend) state.blend = value(p);
  if (kind == Kind::smoothing) state.least_smoothing = value(p);
  if (kind == Kind::parameter) state.parameters.at(name) = value(p);
  if (name == "eps") state.viscosity = value(p);
}

Tracker::Tracker(Study& study, const Resolution& resolution, galerkin::Variant variant,
                 const galerkin::State& state)
    : study_(&study),
      system_(std::make_unique<galerkin::System>(study.data_for(variant), resolution, variant, state)) {
  x.resize(system_->size());
}

Tracker Tracker::clone() const {
  Tracker copy(*study_, grid().resolution(), variant(), state());
  copy.hold(knob_);
  copy.x = x;
  return copy;
}

bool Tracker::move_to(double p) {
  moved_ = state();
  knob_.set(moved_, p);
  if (knob_.kind != Knob::Kind::parameter) {
    system_->set(moved_);
    return true;
  }
  if (!study_->model().admits(moved_.parameters)) return false;
  try {
    system_->set(moved_);
  } catch (const InvalidInput&) {  // the data is not finite there; part of it may have been replaced
    system_ = std::make_unique<galerkin::System>(study_->data_for(variant()), grid().resolution(), variant(),
                                                 state());
    return false;
  }
  return true;
}

void Tracker::change_resolution(const Resolution& resolution, Vector* direction) {
  const spectral::Field old = field();
  const galerkin::State now = state();
  const galerkin::Variant kept = variant();
  system_.reset();
  system_ = std::make_unique<galerkin::System>(study_->data_for(kept), resolution, kept, now);
  x = system_->unknowns(old);
  if (direction == nullptr) return;
  Vector values(old.grid().full().size());
  old.grid().scatter(direction->data(), values.data());
  *direction = system_->unknowns({old.grid(), std::move(values)});
}

solvers::NewtonReport Tracker::correct(const solvers::NewtonOptions& options) {
  Vector trial = x;
  const solvers::NewtonReport report = study_->newton().solve(*system_, trial, options);
  if (report.converged) x = std::move(trial);
  return report;
}

}  // namespace specvmm::studies
