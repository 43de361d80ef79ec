#include "base/parallel.hpp"

#include <doctest/doctest.h>
#include <sched.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <stdexcept>
#include <thread>
#include <vector>

namespace specvmm {
namespace {

bool covers_once(std::size_t count, std::size_t grain) {
  std::vector<int> visits(count);
  parallel_for(count, grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) ++visits[i];
  });
  return std::ranges::all_of(visits, [](int times) { return times == 1; });
}

int count_calls(std::size_t count, std::size_t grain) {
  std::atomic<int> calls = 0;
  parallel_for(count, grain, [&](std::size_t, std::size_t) { ++calls; });
  return calls;
}

/// Returns only once every core's share has begun, which takes that many live threads.
[[maybe_unused]] void meet_on_all_cores() {
  const int cores = available_cores();
  std::atomic<int> begun = 0;
  parallel_for(cores, 1, [&](std::size_t, std::size_t) {
    ++begun;
    while (begun < cores) std::this_thread::yield();
  });
}

TEST_CASE("a parallel loop visits each index once") {
  const ThreadLimit limit(0);
  for (std::size_t count = 0; count < 2000; ++count) REQUIRE(covers_once(count, count % 5));
}

TEST_CASE("the limit and the grain decide how a loop is split") {
  CHECK(count_calls(1000, 1) == 1);
  {
    const ThreadLimit limit(2);
    CHECK(count_calls(1000, 500) == std::min(2, available_cores()));
    CHECK(count_calls(999, 500) == 1);
  }
  CHECK(count_calls(1000, 1) == 1);
}

TEST_CASE("an exception from any share reaches the caller, and the pool carries on") {
  const ThreadLimit limit(0);
  for (const std::size_t bad : {0, 99}) {
    const auto body = [&](std::size_t begin, std::size_t end) {
      if (begin <= bad && bad < end) throw std::runtime_error("bad index");
    };
    CHECK_THROWS_AS(parallel_for(100, 1, body), std::runtime_error);
    CHECK(count_calls(1000, 1) == available_cores());
  }
}

TEST_CASE("a nested loop runs inline") {
  const ThreadLimit limit(0);
  std::atomic<int> calls = 0;
  parallel_for(1000, 1, [&](std::size_t, std::size_t) {
    const ThreadLimit inner(0);
    calls += count_calls(1000, 1);
  });
  CHECK(calls == available_cores());
}

TEST_CASE("several threads may start loops at once") {
  std::atomic<int> failures = 0;
  const auto run_loops = [&] {
    const ThreadLimit limit(0);
    for (int k = 0; k < 500; ++k) failures += covers_once(1000, 1) ? 0 : 1;
  };
  std::thread other(run_loops);
  run_loops();
  other.join();
  CHECK(failures == 0);
}

#ifndef __SANITIZE_THREAD__  // which cannot follow threads started after a fork
TEST_CASE("a forked child has workers of its own") {
  const ThreadLimit limit(0);
  meet_on_all_cores();
  const pid_t child = fork();
  REQUIRE(child >= 0);
  if (child == 0) {
    alarm(60);
    meet_on_all_cores();
    _exit(covers_once(1000, 1) ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  CHECK(status == 0);
}
#endif

#ifdef __linux__
TEST_CASE("the affinity mask bounds the threads") {
  std::thread([] {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    CHECK(sched_setaffinity(0, sizeof one, &one) == 0);
    CHECK(available_cores() == 1);
    const ThreadLimit limit(8);
    CHECK(count_calls(1000, 1) == 1);
  }).join();
}
#endif

}  // namespace
}  // namespace specvmm
