#include "studies/scan_schedule.hpp"

#include <algorithm>
#include <utility>

#include "base/memory.hpp"
#include "refinement/resolution.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::studies {
namespace {

struct Stopped {};

}  // namespace

PointRun RunQueue::take() {
  constexpr std::size_t longest = 32;
  constexpr std::size_t runs_per_worker = 4;
  const std::size_t length = std::min((pending_.size() - next_) / (runs_per_worker * workers_), longest);
  const std::size_t begin = pending_[next_++];
  std::size_t end = begin + 1;
  for (; !empty() && end - begin < length && pending_[next_] == end; ++next_) ++end;
  return {begin, end};
}

int jobs_that_fit(const Scan& scan, int jobs, int processes) {
  for (; jobs > 1; --jobs) {
    const MemoryShare share(jobs * processes);
    try {
      refinement::check_degree(scan.settings.degree, static_cast<int>(scan.problem.domain.size()));
      break;
    } catch (const InvalidInput&) {
      continue;
    }
  }
  return jobs;
}

ScanPool::ScanPool(const Scan& scan, int jobs, int processes, Describe describe)
    : scan_(scan), describe_(std::move(describe)), idle_(jobs) {
  try {
    for (int job = 0; job < jobs; ++job) threads_.emplace_back(&ScanPool::work, this, jobs * processes);
  } catch (...) {
    stop();
    throw;
  }
}

void ScanPool::stop() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  has_run_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

int ScanPool::idle() const {
  const std::lock_guard lock(mutex_);
  return idle_;
}

void ScanPool::submit(PointRun run) {
  const std::lock_guard lock(mutex_);
  runs_.push_back(run);
  --idle_;
  has_run_.notify_one();
}

std::vector<ScanPool::Row> ScanPool::collect(std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  has_news_.wait_for(lock, patience, [this] { return !rows_.empty() || error_; });
  if (rows_.empty() && error_) std::rethrow_exception(error_);
  return std::exchange(rows_, {});
}

void ScanPool::work(int sharers) {
  const MemoryShare share(sharers);
  try {
    solve_runs();
  } catch (const Stopped&) {
    return;
  } catch (...) {
    const std::lock_guard lock(mutex_);
    error_ = std::current_exception();
    stopping_ = true;
    has_news_.notify_one();
  }
}

void ScanPool::solve_runs() {
  PointSolver solver(scan_, [this] {
    if (stopping_) throw Stopped{};
  });
  std::unique_lock lock(mutex_);
  while (true) {
    has_run_.wait(lock, [this] { return stopping_ || !runs_.empty(); });
    if (stopping_) return;
    const PointRun run = runs_.front();
    runs_.pop_front();
    for (std::size_t index = run.begin; index < run.end && !stopping_; ++index) {
      lock.unlock();
      std::string text = describe_(index, solver.solve(index));
      lock.lock();
      rows_.push_back({index, std::move(text)});
      has_news_.notify_one();
    }
    ++idle_;
  }
}

}  // namespace specvmm::studies
