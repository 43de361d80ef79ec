#include "studies/job.hpp"

#include <fmt/core.h>

#include "specvmm/errors.hpp"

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

}  // namespace

Job::Job(const Settings& settings)
    : settings_(checked(settings)),
      threads_(settings.threads, 40),
      deadline_(settings.max_seconds),
      newton_([this] { monitor(); }) {}

double Job::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Job::announce(const std::string& stage, double value, const spectral::Resolution& resolution) {
  if (settings_.progress) progress_ = {stage, value, spectral::degrees(resolution)};
}

void Job::monitor() {
  progress_.seconds = seconds();
  if (settings_.progress) settings_.progress(progress_);
  if (progress_.seconds > deadline_) throw OutOfTime{};
}

void Job::warn(const std::string& warning) {
  if (std::ranges::find(warnings_, warning) == warnings_.end()) warnings_.push_back(warning);
}

void Job::conclude(const std::string& obstacle, double size, const std::string& size_name,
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

void Job::finish(Result& result) const {
  result.warnings = warnings_;
  result.newton_steps = newton_.steps();
  result.linear_iterations = newton_.linear_iterations();
  result.seconds = seconds();
}

}  // namespace specvmm::studies
