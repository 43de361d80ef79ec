/// State that threads share. The process belongs to the host, which may fork or exit while one of its threads
/// is in here. So nothing may wait for a thread that a child of fork lacks, and nothing is destroyed at exit.
/// That rules out mutexes and non-trivial statics of one's own.
#pragma once

#include <atomic>
#include <memory>
#include <optional>

namespace specvmm {

/// The one lock for all caches, which fork waits for. Hold it briefly: do not nest it, and call no user's
/// code.
class CacheLock {
 public:
  CacheLock();
  ~CacheLock();
  CacheLock(const CacheLock&) = delete;
  CacheLock& operator=(const CacheLock&) = delete;
};

/// Positive, and greater in a child of fork than in its parent.
int process_generation();

/// In place of a function's static: what the lambda `make` returns, kept for good. Threads that come together
/// may each make it, and all but one copy is dropped.
template <class Make>
auto& made_once(const Make& make) {
  using Value = decltype(make());
  static constinit std::atomic<Value*> kept = nullptr;
  Value* known = kept.load(std::memory_order_acquire);
  if (known != nullptr) return *known;
  std::unique_ptr<Value> made(new Value(make()));
  return kept.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
}

/// A member made on first use, by whichever thread comes first. The others wait for it.
template <class T>
class Lazy {
 public:
  template <class Make>
  const T& get(const Make& make) const {
    for (int state = 0; (state = state_.load(std::memory_order_acquire)) != made;) {
      if (state == process_generation()) {
        state_.wait(state);
      } else if (state_.compare_exchange_strong(state, process_generation())) {
        fill(make);
      }
    }
    return *value_;
  }

 private:
  static constexpr int empty = 0;
  static constexpr int made = -1;

  template <class Make>
  void fill(const Make& make) const {
    try {
      value_.emplace(make());
    } catch (...) {
      announce(empty);
      throw;
    }
    announce(made);
  }
  void announce(int state) const {
    state_ = state;
    state_.notify_all();
  }

  /// Or else the generation of the process in which a thread is making it.
  mutable std::atomic<int> state_ = empty;
  mutable std::optional<T> value_;
};

}  // namespace specvmm
