#include "solvers/job.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "specvmm/errors.hpp"

namespace specvmm::solvers {
namespace {

const Settings& checked(const Settings& settings) {
  if (!(settings.tol > 0 && settings.tol < 1)) {
    throw InvalidInput("tol", fmt::format("must lie between 0 and 1, not {}", settings.tol));
  }
  if (settings.threads < 0) throw InvalidInput("threads", "must not be negative");
  if (!(settings.max_seconds > 0)) throw InvalidInput("max-seconds", "must be positive");
  return settings;  // NOLINT(bugprone-return-const-ref-from-parameter): a job keeps its caller's settings
}

}  // namespace

Job::Job(const Settings& settings)
    : settings_(checked(settings)),
      threads_(settings.threads, 40),
      deadline_(Deadline::after(settings.max_seconds)),
      newton_([this] { monitor(); }) {}

double Job::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

bool Job::attempt(const std::function<void()>& task, double work_limit) {
  if (is_cut_) return false;
  const DeadlineScope scope(deadline_);
  const double outer_limit = std::exchange(work_limit_, std::min(work_limit, work_limit_));
  bool has_ended = false;
  try {
    task();
    has_ended = true;
  } catch (const OutOfTime&) {
    is_cut_ = true;
  } catch (const Interruption&) {  // NOLINT(bugprone-empty-catch): the result tells
  }
  work_limit_ = outer_limit;
  return has_ended;
}

std::string Job::interruption() const {
  return is_cut_ ? fmt::format("max-seconds = {:g} is spent", settings_.max_seconds)
                 : "a higher degree would take too long";
}

void Job::announce(const std::string& stage, double value, std::vector<int> degree) {
  if (settings_.progress) progress_ = {stage, value, std::move(degree)};
}

void Job::monitor() {
  progress_.seconds = seconds();
  if (settings_.progress) settings_.progress(progress_);
  if (work_left() < 0) throw Interruption{};
}

void Job::warn(const std::string& warning) {
  if (std::ranges::find(warnings_, warning) == warnings_.end()) warnings_.push_back(warning);
}

void Job::finish(Result& result) const {
  result.warnings = warnings_;
  result.newton_steps = newton_.steps();
  result.linear_iterations = newton_.linear_iterations();
  result.seconds = seconds();
}

}  // namespace specvmm::solvers
