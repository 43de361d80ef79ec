#include "base/deadline.hpp"

#include <utility>

namespace specvmm {
namespace {

thread_local Deadline deadline_in_force;

}  // namespace

Deadline Deadline::after(double seconds) {
  constexpr double century = 3e9;  // the clock cannot count much further
  Deadline deadline;
  if (seconds < century)
    deadline.time_ =
        Clock::now() + std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds));
  return deadline;
}

Deadline Deadline::current() { return deadline_in_force; }

DeadlineScope::DeadlineScope(Deadline deadline) : previous_(std::exchange(deadline_in_force, deadline)) {}
DeadlineScope::~DeadlineScope() { deadline_in_force = previous_; }

}  // namespace specvmm
