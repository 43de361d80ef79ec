#pragma once

#include <chrono>

namespace specvmm {

/// Thrown through the solvers to end work early. It never leaves the library.
struct Interruption {};
struct OutOfTime : Interruption {};

/// A time at which work is cut short. The clock decides nothing else.
class Deadline {
 public:
  /// Never.
  Deadline() = default;
  static Deadline after(double seconds);
  /// The one in force on this thread. Work that is shared among threads takes a copy along.
  static Deadline current();

  /// Throws OutOfTime once it has passed.
  void check() const {
    if (time_ != Clock::time_point::max() && Clock::now() > time_) throw OutOfTime{};
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point time_ = Clock::time_point::max();
};

/// Puts a deadline in force on this thread while it lives.
class DeadlineScope {
 public:
  explicit DeadlineScope(Deadline deadline);
  ~DeadlineScope();
  DeadlineScope(const DeadlineScope&) = delete;
  DeadlineScope& operator=(const DeadlineScope&) = delete;

 private:
  Deadline previous_;
};

}  // namespace specvmm
