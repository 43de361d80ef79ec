/// Shares a scan's points among workers, in runs of neighbours so that each warm-starts the next.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>

#include "studies/scan.hpp"

namespace specvmm::studies {

/// The points from `begin` up to, but without, `end`.
struct PointRun {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// The points still to do. Runs shorten towards the end, so that the workers finish together.
class RunQueue {
 public:
  RunQueue(std::vector<std::size_t> pending, int workers) : pending_(std::move(pending)), workers_(workers) {}

  [[nodiscard]] bool empty() const { return next_ == pending_.size(); }
  PointRun take();

 private:
  std::vector<std::size_t> pending_;
  std::size_t next_ = 0;
  std::size_t workers_;
};

/// The most jobs, up to `jobs`, that have the memory for a fixed degree when `processes` run as many each.
int jobs_that_fit(const Scan& scan, int jobs, int processes);

/// Threads that solve runs of points. The thread that owns the pool stays free to record and to report.
class ScanPool {
 public:
  struct Row {
    std::size_t index = 0;
    std::string text;
  };
  /// Reduces a result to what is kept of it. Called on the workers' threads.
  using Describe = std::function<std::string(std::size_t index, const PointResult&)>;

  /// The machine's memory is divided among `jobs` × `processes` solves.
  ScanPool(const Scan& scan, int jobs, int processes, Describe describe);
  ScanPool(const ScanPool&) = delete;
  ScanPool& operator=(const ScanPool&) = delete;
  /// Abandons unfinished points at their next Newton step.
  ~ScanPool() { stop(); }

  /// How many workers have no run.
  [[nodiscard]] int idle() const;
  void submit(PointRun run);
  /// The rows finished since the last call, waiting up to `patience` for one. Once they have all been
  /// collected, throws what `describe` threw.
  std::vector<Row> collect(std::chrono::milliseconds patience);

 private:
  void work(int sharers);
  void solve_runs();
  void stop();

  const Scan& scan_;
  Describe describe_;
  mutable std::mutex mutex_;
  std::condition_variable has_run_;
  std::condition_variable has_news_;
  std::deque<PointRun> runs_;
  std::vector<Row> rows_;
  std::exception_ptr error_;
  int idle_;
  std::atomic<bool> stopping_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace specvmm::studies
