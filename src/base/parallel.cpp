#include "base/parallel.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <csignal>
#include <exception>
#include <memory>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "base/cgroup.hpp"
#include "base/shared_state.hpp"

namespace specvmm {
namespace {

thread_local int thread_limit = 1;
/// Until then, work stays on this thread.
thread_local std::chrono::steady_clock::time_point alone_until;

/// Long enough to bridge the gap between two kernels of a solve, and about the cost of a few wake-ups.
constexpr std::chrono::microseconds spin_time{50};

void relax() {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

/// One thread's share of a loop.
struct Share {
  detail::RangeTask task = nullptr;
  const void* body = nullptr;
  std::size_t begin = 0;
  std::size_t end = 0;

  [[nodiscard]] std::exception_ptr run() const noexcept {
    try {
      task(body, begin, end);
      return nullptr;
    } catch (...) {
      return std::current_exception();
    }
  }
};

/// Keeps the threads started in its lifetime from receiving the application's signals.
class BlockedSignals {
 public:
  BlockedSignals() {
    sigset_t blocked;
    sigfillset(&blocked);
    for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL}) sigdelset(&blocked, fault);
    pthread_sigmask(SIG_BLOCK, &blocked, &previous_);
  }
  ~BlockedSignals() { pthread_sigmask(SIG_SETMASK, &previous_, nullptr); }
  BlockedSignals(const BlockedSignals&) = delete;
  BlockedSignals& operator=(const BlockedSignals&) = delete;

 private:
  sigset_t previous_{};
};

/// A thread that runs one share at a time, for the rest of the process.
class alignas(64) Worker {
 public:
  Worker() {
    const BlockedSignals blocked;
    std::thread([this] { serve(); }).detach();
  }

  void offer(const Share& share) {
    share_ = share;
    announce(State::offered);
  }

  /// Runs the share on the calling thread if the worker has not begun it.
  void take_over() {
    if (claim(State::idle)) error_ = share_.run();
  }

  std::exception_ptr finish() {
    await(State::idle);
    return std::exchange(error_, nullptr);
  }

 private:
  enum class State { idle, offered, running };

  [[noreturn]] void serve() {
    for (;;) {
      await(State::offered);
      if (!claim(State::running)) continue;
      error_ = share_.run();
      announce(State::idle);
    }
  }

  bool claim(State next) {
    State expected = State::offered;
    return state_.compare_exchange_strong(expected, next);
  }

  void announce(State state) {
    state_ = state;
    if (sleepers_ == 0) return;
    { const std::lock_guard lock(mutex_); }  // a sleeper is now either waiting or yet to read the state
    changed_.notify_all();
  }

  [[nodiscard]] bool spin_until(State state) const {
    const auto start = std::chrono::steady_clock::now();
    while (state_ != state) {
      const auto waited = std::chrono::steady_clock::now() - start;
      if (waited > spin_time) return false;
      // On a busy machine an idle worker may be holding the very core that the caller needs.
      if (state == State::offered && waited > spin_time / 10) std::this_thread::yield();
      relax();
    }
    return true;
  }

  /// Spins again after every wake-up: a worker that woke too late for one share is then in time for the next.
  void await(State state) {
    while (!spin_until(state)) {
      std::unique_lock lock(mutex_);
      ++sleepers_;
      if (state_ != state) changed_.wait(lock);
      --sleepers_;
    }
  }

  std::atomic<State> state_{State::idle};
  std::atomic<int> sleepers_{0};
  Share share_;
  std::exception_ptr error_;
  std::mutex mutex_;
  std::condition_variable changed_;
};

/// The workers, which serve one loop at a time. They are never destroyed, so exit need not wait for them.
class Pool {
 public:
  /// Shares the loop among at most `threads` threads. Returns false, having done nothing, if the pool is in
  /// use.
  static bool try_run(const Share& loop, std::size_t threads) {
    // A child of fork has none of its parent's threads, so it owes them no wait, and starts a pool of its
    // own.
    const int now = process_generation();
    if (user.exchange(now, std::memory_order_acquire) == now) return false;
    if (instance != nullptr && instance->generation_ != now) instance = nullptr;
    const std::exception_ptr error = run(loop, 1 + hire(threads - 1));
    user.store(0, std::memory_order_release);
    if (error) std::rethrow_exception(error);
    return true;
  }

 private:
  /// Returns how many of the wanted workers exist: the system may refuse to start more.
  static std::size_t hire(std::size_t wanted) noexcept {
    try {
      if (instance == nullptr) instance = new Pool;
      instance->workers_.reserve(wanted);
      while (instance->workers_.size() < wanted) instance->workers_.push_back(std::make_unique<Worker>());
      return wanted;
    } catch (const std::exception&) {
      return instance == nullptr ? 0 : instance->workers_.size();
    }
  }

  static std::exception_ptr run(const Share& loop, std::size_t threads) {
    const auto share = [&](std::size_t k) {
      return Share{loop.task, loop.body, loop.end * k / threads, loop.end * (k + 1) / threads};
    };
    for (std::size_t k = 1; k < threads; ++k) instance->workers_[k - 1]->offer(share(k));
    std::exception_ptr first_error = share(0).run();
    for (std::size_t k = 1; k < threads; ++k) instance->workers_[k - 1]->take_over();
    for (std::size_t k = 1; k < threads; ++k) {
      const std::exception_ptr error = instance->workers_[k - 1]->finish();
      if (!first_error) first_error = error;
    }
    return first_error;
  }

  /// The generation of the process whose loop is being served, or 0.
  static inline std::atomic<int> user{0};
  static inline Pool* instance = nullptr;
  int generation_ = process_generation();
  std::vector<std::unique_ptr<Worker>> workers_;
};

/// Those that this thread may run on.
int bound_cores() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return allotted_cores();
}

}  // namespace

int allotted_cores() {
  return made_once([] {
    return static_cast<int>(
        std::min<double>(cgroup_cores(), std::max(1U, std::thread::hardware_concurrency())));
  });
}

int available_cores() { return std::min(bound_cores(), allotted_cores()); }

ThreadLimit::ThreadLimit(int threads, int delay_ms) : previous_(thread_limit) {
  alone_until = std::chrono::steady_clock::now() + std::chrono::milliseconds(delay_ms);
  const int cores = threads == 1 ? 1 : bound_cores();
  thread_limit = threads > 0 ? std::min(threads, cores) : cores;
}

ThreadLimit::~ThreadLimit() { thread_limit = previous_; }

void detail::run_ranges(std::size_t count, std::size_t grain, RangeTask task, const void* body) {
  std::size_t threads = std::min<std::size_t>(thread_limit, count / std::max<std::size_t>(grain, 1));
  // Short work does not get as far as reading the cgroup's files.
  const bool is_shared = threads > 1 && std::chrono::steady_clock::now() >= alone_until;
  threads = is_shared ? std::min<std::size_t>(threads, allotted_cores()) : 1;
  if (threads < 2 || !Pool::try_run({task, body, 0, count}, threads)) task(body, 0, count);
}

}  // namespace specvmm
