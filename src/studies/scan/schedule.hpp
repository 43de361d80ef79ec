/// Shares a scan's points among workers, in runs of neighbours so that each warm-starts the next.
#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>

#include "studies/scan/scan.hpp"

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

/// Settles the scan's `jobs` and the threads of each, for this process's share of the machine. Returns a
/// warning for each wish that cannot be met.
std::vector<std::string> share_cores(Scan& scan);

struct FinishedPoint {
  std::size_t index = 0;
  ScanRow row;
};

/// More work on each point, such as writing its solution, for the thread that solved it. It may be empty.
using PointTask = std::function<void(const FinishedPoint&)>;

/// The loop of a scan. Several times a second it gives `record` what has been finished since, on this thread,
/// until that returns false. `record` may give runs of the queue to other processes.
void solve_points(const Scan& scan, RunQueue& queue, const PointTask& task,
                  const std::function<bool(std::vector<FinishedPoint>)>& record);

/// A thread for each of the scan's jobs. The thread that owns the pool stays free to record and to report.
class ScanPool {
 public:
  ScanPool(const Scan& scan, PointTask task);
  ScanPool(const ScanPool&) = delete;
  ScanPool& operator=(const ScanPool&) = delete;
  /// Abandons unfinished points at their next Newton step.
  ~ScanPool() { stop(); }

  /// How many workers have no run.
  [[nodiscard]] int idle() const;
  void submit(PointRun run);
  /// The points finished since the last call, after a short wait for one. Once they have all been collected,
  /// throws what a worker threw.
  std::vector<FinishedPoint> collect();

 private:
  void work();
  void solve_runs();
  void stop();

  const Scan& scan_;
  PointTask task_;
  mutable std::mutex mutex_;
  std::condition_variable has_run_;
  std::condition_variable has_news_;
  std::deque<PointRun> runs_;
  std::vector<FinishedPoint> finished_;
  std::exception_ptr error_;
  int idle_;
  std::atomic<bool> stopping_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace specvmm::studies
