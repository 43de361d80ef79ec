#include "app/output/plotter.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <cstring>
#include <filesystem>

#include "app/value.hpp"
#include "base/shared_state.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::app {
namespace {

constexpr std::string_view helper_name = "specvmm-plot";
/// A host that ignores SIGCHLD, or reaps every child, takes the exit status away. So a shell says it in
/// words.
constexpr std::string_view success_mark = "[drawn]";

/// The words that start the helper. By default it is beside the program.
std::vector<std::string>& plotter() {
  return made_once([] {
    std::error_code ignored;
    return std::vector<std::string>{std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path() /
                                    helper_name};
  });
}

std::string read_to_end(int descriptor) {
  std::string text;
  std::array<char, 4096> piece;
  for (ssize_t size = 0; (size = ::read(descriptor, piece.data(), piece.size())) != 0;) {
    if (size < 0 && errno != EINTR) break;
    if (size > 0) text.append(piece.data(), size);
  }
  return text;
}

/// Returns 0, or the number of the error.
int spawn(pid_t& child, std::vector<std::string> words, const std::string& input, const std::string& output,
          int errors) {
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  ::posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, input.c_str(), O_RDONLY, 0);
  ::posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output.c_str(), O_WRONLY, 0);
  ::posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGCHLD);
  posix_spawnattr_t attributes;
  ::posix_spawnattr_init(&attributes);
  ::posix_spawnattr_setsigdefault(&attributes, &signals);
  ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
  const int fault = ::posix_spawn(&child, arguments[0], &actions, &attributes, arguments.data(), environ);
  ::posix_spawnattr_destroy(&attributes);
  ::posix_spawn_file_actions_destroy(&actions);
  return fault;
}

}  // namespace

std::string run_plotter(const std::vector<std::string>& arguments, const std::string& input,
                        const std::string& output) {
  const auto cannot_run = [](int fault) {
    return fmt::format("the helper '{}' cannot be run: {}", plotter().front(), std::strerror(fault));
  };
  std::vector<std::string> words{"/bin/sh", "-c", fmt::format(R"("$@" && echo '{}' >&2)", success_mark),
                                 "sh"};
  words.insert(words.end(), plotter().begin(), plotter().end());
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::array<int, 2> errors{};
  if (::access(plotter().front().c_str(), X_OK) != 0 || ::pipe2(errors.data(), O_CLOEXEC) != 0)
    return cannot_run(errno);
  pid_t child = 0;
  const int fault = spawn(child, std::move(words), input, output, errors[1]);
  ::close(errors[1]);
  const std::string said = trim(read_to_end(errors[0]));
  ::close(errors[0]);
  if (fault != 0) return cannot_run(fault);
  while (::waitpid(child, nullptr, 0) < 0 && errno == EINTR) continue;
  if (said.ends_with(success_mark)) return "";
  const std::string line = said.substr(said.rfind('\n') + 1);
  if (line.empty()) return fmt::format("{} failed", helper_name);
  return line.starts_with(helper_name) ? trim(line.substr(line.find(':') + 1)) : line;
}

void check_plotter(const std::string& option) {
  // A failure is not remembered: Matplotlib may be installed while Python runs.
  static std::atomic<bool> works = false;
  if (works) return;
  const std::string fault = run_plotter({"--check"}, "/dev/null", "/dev/null");
  if (!fault.empty()) throw InvalidInput(option, fault);
  works = true;
}

void use_plotter(std::vector<std::string> words) { plotter() = std::move(words); }

}  // namespace specvmm::app
