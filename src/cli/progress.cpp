#include "cli/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string_view>
#include <utility>

namespace specvmm::cli {
namespace {

constexpr const char* erase_line = "\r\033[K";
constexpr double redraw_seconds = 0.1;
constexpr double longest_silence = 60;

/// The width of the terminal on standard error, or 0 where a line cannot be redrawn.
int terminal_width() {
  const char* kind = std::getenv("TERM");
  if (::isatty(STDERR_FILENO) == 0 || (kind != nullptr && std::string_view(kind) == "dumb")) return 0;
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string duration_text(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

void ProgressLine::erase() {
  if (std::exchange(drawn_, false)) std::fputs(erase_line, stderr);
}

double ProgressLine::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void ProgressLine::show(const std::string& text) {
  if (!due()) return;
  const double now = seconds();
  const std::string line = fmt::format("{:.0f} s: {}", now, text);
  if (const int width = terminal_width()) {
    std::fputs((erase_line + line.substr(0, width - 1)).c_str(), stderr);
    drawn_ = true;
    next_seconds_ = now + redraw_seconds;
  } else {
    std::fputs((line + "\n").c_str(), stderr);
    next_seconds_ = now + std::min(now, longest_silence);
  }
}

void ProgressLine::show_count(std::size_t finished, std::size_t at_start, std::size_t total) {
  if (!due()) return;
  constexpr std::size_t bar_width = 24;
  std::string text = fmt::format("{} of {} points", finished, total);
  if (terminal_width() > 0) {
    text = fmt::format("[{:<{}}] {}", std::string(bar_width * finished / total, '#'), bar_width, text);
  }
  if (finished > at_start && finished < total) {
    const double each = seconds() / static_cast<double>(finished - at_start);
    text += fmt::format(", about {} left", duration_text(each * static_cast<double>(total - finished)));
  }
  show(text);
}

}  // namespace specvmm::cli
