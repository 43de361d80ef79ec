#include "studies/scan/schedule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <numeric>
#include <utility>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "equations/domain.hpp"
#include "refinement/resolution.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::studies {
namespace {

struct Stopped {};

/// The most jobs, up to `jobs`, that have the memory for a fixed degree.
int jobs_that_fit(const Scan& scan, int jobs) {
  for (; jobs > 1; --jobs) {
    const MemoryShare share(jobs * scan.local_processes);
    try {
      refinement::check_degree(scan.settings.degree, equations::split_domain(scan.problem).dimension());
      break;
    } catch (const InvalidInput&) {
      continue;
    }
  }
  return jobs;
}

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

std::vector<std::string> share_cores(Scan& scan) {
  const int share = allotted_cores() / scan.local_processes;
  const int cores = std::clamp(share, 1, available_cores());
  const int wanted =
      static_cast<int>(std::min<std::size_t>(scan.jobs > 0 ? scan.jobs : cores, scan.points.size()));
  scan.jobs = jobs_that_fit(scan, wanted);
  std::vector<std::string> warnings;
  if (scan.jobs < wanted)
    warnings.push_back(fmt::format("at this degree the memory allows {} of the {} jobs", scan.jobs, wanted));
  int& threads = scan.settings.threads;
  if (scan.jobs > 1 && threads > 1) warnings.emplace_back("--threads has no effect without --jobs 1");
  if (threads == 0 && scan.processes > 1) threads = cores;
  if (scan.jobs > 1) threads = 1;
  return warnings;
}

void solve_points(const Scan& scan, RunQueue& queue, const PointTask& task,
                  const std::function<bool(std::vector<FinishedPoint>)>& record) {
  ScanPool pool(scan, task);
  for (bool has_more = record({}); has_more; has_more = record(pool.collect())) {
    while (pool.idle() > 0 && !queue.empty()) pool.submit(queue.take());
  }
}

ScanPool::ScanPool(const Scan& scan, PointTask task) : scan_(scan), task_(std::move(task)), idle_(scan.jobs) {
  try {
    for (int job = 0; job < scan.jobs; ++job) threads_.emplace_back(&ScanPool::work, this);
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

std::vector<FinishedPoint> ScanPool::collect() {
  // Other processes wait while their messages are not answered.
  const std::chrono::milliseconds patience(scan_.processes > 1 ? 1 : 50);
  std::unique_lock lock(mutex_);
  has_news_.wait_for(lock, patience, [this] { return !finished_.empty() || error_; });
  if (finished_.empty() && error_) std::rethrow_exception(error_);
  return std::exchange(finished_, {});
}

void ScanPool::work() {
  const MemoryShare share(scan_.jobs * scan_.local_processes);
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
      FinishedPoint point{index, solver.solve(index)};
      if (task_) task_(point);
      lock.lock();
      finished_.push_back(std::move(point));
      has_news_.notify_one();
    }
    ++idle_;
  }
}

}  // namespace specvmm::studies

namespace specvmm {

std::vector<ScanRow> scan(const Problem& problem, const ScanRequest& request, const Settings& settings) {
  const auto start = std::chrono::steady_clock::now();
  studies::Scan whole{request, problem, settings};
  whole.settings.guess.reset();
  studies::check_scan(whole);
  studies::share_cores(whole);
  std::vector<ScanRow> rows(request.points.size());
  std::vector<std::size_t> indices(rows.size());
  std::iota(indices.begin(), indices.end(), 0);
  studies::RunQueue queue(std::move(indices), whole.jobs);
  std::size_t finished = 0;
  studies::solve_points(whole, queue, {}, [&](const std::vector<studies::FinishedPoint>& points) {
    for (const auto& [index, row] : points) rows[index] = row;
    finished += points.size();
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
    if (settings.progress) settings.progress({"scanning", static_cast<double>(finished), {}, spent.count()});
    return finished < rows.size();
  });
  return rows;
}

}  // namespace specvmm
