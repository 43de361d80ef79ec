#include "cli/process.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <csignal>

#include "io/file.hpp"

namespace specvmm::cli {
namespace {

std::atomic<bool> json_on_interrupt;
std::atomic<bool> defers_interrupt;
std::atomic<int> deferred_signal;

void on_interrupt(int number) {
  if (defers_interrupt.exchange(false)) {
    deferred_signal = number;
    return;
  }
  io::remove_temporary_files();
  if (json_on_interrupt.exchange(false)) {
    print("{\"status\":\"failed\",\"message\":\"interrupted\",\"warnings\":[]}\n");
  }
  // Ending by the signal itself tells a calling shell to stop too.
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

bool secure_standard_streams() {
  bool has_output = true;
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(stream, F_GETFD) >= 0) continue;
    ::open("/dev/null", O_RDWR);
    if (stream == STDOUT_FILENO) has_output = false;
  }
  return has_output;
}

void handle_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    ::sigaction(number, nullptr, &action);
    if (action.sa_handler == SIG_IGN) continue;  // as under nohup
    action.sa_handler = on_interrupt;
    ::sigaction(number, &action, nullptr);
  }
}

void report_interrupts_as_json(bool enabled) { json_on_interrupt = enabled; }

DeferredInterrupt::DeferredInterrupt() { defers_interrupt = true; }

DeferredInterrupt::~DeferredInterrupt() {
  defers_interrupt = false;
  end_if_interrupted();
}

void end_if_interrupted() {
  if (interrupt_is_deferred()) on_interrupt(deferred_signal);
}

bool interrupt_is_deferred() { return deferred_signal != 0; }

bool print(std::string_view text) { return io::write_all(STDOUT_FILENO, text); }

}  // namespace specvmm::cli
