/// The library inside a program that forks, and that uses FFTW itself.
#include <fftw3.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <future>
#include <thread>

#include "base/shared_state.hpp"
#include "problems.hpp"

namespace specvmm::testing {
namespace {

/// A child that hangs is ended by its alarm.
template <class Body>
bool holds_in_a_child(const Body& body) {
  const pid_t child = ::fork();
  if (child == 0) {
    ::alarm(60);
    ::_exit(body() ? 0 : 1);
  }
  int status = -1;
  ::waitpid(child, &status, 0);
  return status == 0;
}

/// At these degrees a periodic axis is transformed by FFTW.
bool solves_a_wave(int degree) {
  Problem problem;
  problem.pde = "uxx - u = -(1 + 4*pi^2)*sin(2*pi*x)";
  problem.domain = {{0, 1}};
  problem.periodic = "x";
  problem.eps = 0;
  Settings settings;
  settings.degree = {degree};
  const Result result = solve(problem, settings);
  return result.solution && std::abs(result.solution->sample({{0.25}})[0] - 1) < 1e-8;
}

TEST_CASE("a child of fork solves, though another thread was using the caches") {
  std::promise<void> is_locked;
  const std::jthread other([&] {
    const CacheLock lock;
    is_locked.set_value();
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  });
  is_locked.get_future().wait();
  CHECK(holds_in_a_child([] { return solves_a_wave(384); }));
}

TEST_CASE("a child of fork makes for itself what another thread was making") {
  const Lazy<int> value;
  std::promise<void> has_started;
  std::promise<void> may_end;
  const std::jthread other([&] {
    value.get([&] {
      has_started.set_value();
      may_end.get_future().wait();
      return 1;
    });
  });
  has_started.get_future().wait();
  CHECK(holds_in_a_child([&] { return value.get([] { return 2; }) == 2; }));
  may_end.set_value();
  CHECK(value.get([] { return 3; }) == 1);
}

TEST_CASE("the host may clean up FFTW between solves, and plan during them") {
  CHECK(solves_a_wave(320));
  fftw_cleanup();
  CHECK(solves_a_wave(320));
  std::atomic<bool> is_done = false;
  const std::jthread host([&] {
    std::vector<double> line(1000);
    for (int k = 0; !is_done; ++k)
      fftw_destroy_plan(fftw_plan_r2r_1d(2 + k % 997, line.data(), line.data(), FFTW_R2HC, FFTW_ESTIMATE));
  });
  for (int k = 0; k < 20; ++k) CHECK(solves_a_wave(320 + 64 * (k % 4)));
  is_done = true;
}

}  // namespace
}  // namespace specvmm::testing
