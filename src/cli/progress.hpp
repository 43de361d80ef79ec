#pragma once

#include <chrono>
#include <string>

namespace specvmm::cli {

/// Progress on standard error, once a run has lasted a second: one line that is redrawn on a terminal, and
/// plain lines at growing intervals in a log. The line on a terminal is erased at the end.
class ProgressLine {
 public:
  explicit ProgressLine(bool quiet) : quiet_(quiet) {}
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { erase(); }

  void erase();
  void show(const std::string& text);
  /// Points finished of `total`, and the time left. `at_start` of them were finished before this run.
  void show_count(std::size_t finished, std::size_t at_start, std::size_t total);

 private:
  [[nodiscard]] double seconds() const;
  [[nodiscard]] bool due() const { return !quiet_ && seconds() >= next_seconds_; }

  bool quiet_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double next_seconds_ = 1;
};

}  // namespace specvmm::cli
