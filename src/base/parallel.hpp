#pragma once

#include <cstddef>

namespace specvmm {

/// The machine's cores, or fewer by the cgroup. Processes that were started together share them.
int allotted_cores();
/// How many of those this process may use.
int available_cores();

/// Limits the threads that work started from this thread may use, until it is destroyed. 0 means all cores.
/// It never exceeds available_cores(). Without one, work stays on the calling thread.
class ThreadLimit {
 public:
  /// Starting the other threads costs a millisecond or two, which a `delay_ms` spares short work.
  explicit ThreadLimit(int threads, int delay_ms = 0);
  ~ThreadLimit();
  ThreadLimit(const ThreadLimit&) = delete;
  ThreadLimit& operator=(const ThreadLimit&) = delete;

 private:
  int previous_;
};

namespace detail {
using RangeTask = void (*)(const void* body, std::size_t begin, std::size_t end);
void run_ranges(std::size_t count, std::size_t grain, RangeTask task, const void* body);
}  // namespace detail

/// Calls body(begin, end) on ranges that cover [0, count). `grain` is the least count that is worth a thread
/// of its own: below twice that, the one call is made on this thread. Never allocates once the workers exist.
/// An exception from `body` reaches the caller.
template <class Body>
void parallel_for(std::size_t count, std::size_t grain, const Body& body) {
  if (count < 2 * grain) {
    body(std::size_t{0}, count);
    return;
  }
  detail::run_ranges(
      count, grain,
      [](const void* erased, std::size_t begin, std::size_t end) {
        (*static_cast<const Body*>(erased))(begin, end);
      },
      &body);
}

}  // namespace specvmm
