#include "studies/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "equations/root_form.hpp"
#include "specvmm/errors.hpp"
#include "studies/boundary_checks.hpp"
#include "studies/resolution.hpp"

namespace specvmm::studies {
namespace {

const Settings& checked(const Settings& settings) {
  if (!(settings.tol > 0 && settings.tol < 1)) {
    throw InvalidInput("tol", fmt::format("must lie between 0 and 1, not {}", settings.tol));
  }
  if (settings.threads < 0) throw InvalidInput("threads", "must not be negative");
  if (!(settings.max_seconds > 0)) throw InvalidInput("max-seconds", "must be positive");
  return settings;
}

galerkin::Data checked_data(const equations::Model& model, const Settings& settings, double time) {
  check_degree(settings.degree, model.dimension());
  formula::Parameters parameters = model.parameters();
  if (time > 0) parameters.at("t") = time;
  galerkin::Data data(model, parameters, settings.tol);
  check_continuity(model);
  return data;
}

}  // namespace

Study::Study(const Problem& problem, const Settings& settings, const Expression* initial, double survey_time)
    : settings_(checked(settings)),
      threads_(settings.threads),
      data_(checked_data(equations::Model(problem, initial != nullptr, initial != nullptr ? *initial : 0),
                         settings, survey_time)),
      form_(problem.form),
      deadline_(settings.max_seconds),
      newton_([this] { monitor(); }),
      warnings_(model().warnings()) {
  if (form_ == Form::root && (initial != nullptr || !equations::has_root_form(model()))) {
    throw InvalidInput(
        "form", "the root form is for steady equations that are det = f, with no second derivative in f");
  }
  if (const auto jump = data_.g.is_rough() ? jump_on_side(model()) : std::nullopt) warn(*jump);
}

const galerkin::Data& Study::data_for(galerkin::Variant variant) {
  if (variant.form != Form::root || !std::ranges::any_of(data_.coefficients, &galerkin::Datum::is_rough))
    return data_;
  if (!sampled_data_) sampled_data_.emplace(model(), model().parameters(), settings_.tol, false);
  return *sampled_data_;
}

Form Study::first_form() const {
  if (form_ == Form::root) return form_;
  return form_ == Form::elliptic && model().has_determinant() ? Form::elliptic : Form::plain;
}

galerkin::State Study::target() const {
  galerkin::State state{model().parameters(), model().parameters().at("eps") + 0.0};
  if (!model().equation(Form::plain)->has_flux()) return state;
  state.smoothing = std::clamp(0.01 * settings_.tol, 1e-13, 1e-6);
  // Where nothing but b = ε² drives u, it shrinks with the smoothing, which so needs a floor.
  const Bounds side = model().box(state.parameters)[0];
  if (!model().bc_value().uses_position() && model().bc_value().uses("eps")) {
    state.least_smoothing =
        state.smoothing * std::abs(model().bc_value().value(state.parameters)) * (side.upper - side.lower);
  }
  return state;
}

double Study::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Study::announce(const std::string& stage, double value, const spectral::Resolution& resolution) {
  if (settings_.progress) progress_ = {stage, value, spectral::degrees(resolution)};
}

void Study::monitor() {
  progress_.seconds = seconds();
  if (settings_.progress) settings_.progress(progress_);
  if (progress_.seconds > deadline_) throw OutOfTime{};
}

void Study::warn(const std::string& warning) {
  if (std::ranges::find(warnings_, warning) == warnings_.end()) warnings_.push_back(warning);
}

void Study::report_form(Form form, Result& result) {
  result.form =
      form == Form::root && form_ != form ? first_form() : form;  // at ε = 0 the two are one equation
  if (form == Form::elliptic && form_ == Form::automatic && model().parameters().at("eps") != 0) {
    warn(
        "The plain determinant could not be followed to this eps, so its elliptic form was solved. The two "
        "have the same limit as eps goes to 0, but differ at this eps.");
  }
}

void Study::conclude(const std::string& obstacle, double size, const std::string& size_name,
                     Result& result) const {
  result.status = obstacle.empty() ? Status::converged : Status::unresolved;
  const double error = result.error_estimate / size;
  result.message =
      obstacle.empty() ? ""
      : error <= settings_.tol
          ? fmt::format("The error seems to meet the tolerance, but a further check could not be made: {}.",
                        obstacle)
          : fmt::format("The error estimate is {:.1e} of {}, against the tolerance {:g}: {}.", error,
                        size_name, settings_.tol, obstacle);
}

void Study::finish(Result& result) const {
  result.warnings = warnings_;
  result.newton_steps = newton_.steps();
  result.linear_iterations = newton_.linear_iterations();
  result.seconds = seconds();
}

}  // namespace specvmm::studies
