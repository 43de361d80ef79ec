#include "app/output/pictures.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <cstring>
#include <map>

#include "app/output/summary.hpp"
#include "app/value.hpp"
#include "equations/domain.hpp"
#include "specvmm/errors.hpp"
#include "studies/solution_access.hpp"

namespace specvmm::app {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view helper_name = "specvmm-plot";
/// A picture shows no more than these.
constexpr std::size_t most_frames = 11;
constexpr std::size_t most_curves = 201;
constexpr std::array<std::size_t, 3> most_points_on_an_axis{2001, 401, 61};

std::string read_to_end(int descriptor) {
  std::string text;
  std::array<char, 4096> piece;
  for (ssize_t size = 0; (size = ::read(descriptor, piece.data(), piece.size())) != 0;) {
    if (size < 0 && errno != EINTR) break;
    if (size > 0) text.append(piece.data(), size);
  }
  return text;
}

/// The words that start the helper. By default it is beside the program.
std::vector<std::string>& plotter() {
  std::error_code ignored;
  static std::vector<std::string> words{fs::read_symlink("/proc/self/exe", ignored).parent_path() /
                                        helper_name};
  return words;
}

/// Runs the helper between two files. Returns why it failed, or nothing.
std::string run_helper(std::vector<std::string> words, const std::string& input, const std::string& output) {
  words.insert(words.begin(), plotter().begin(), plotter().end());
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  std::array<int, 2> errors{};
  if (::pipe2(errors.data(), O_CLOEXEC) != 0) return std::strerror(errno);
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  ::posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, input.c_str(), O_RDONLY, 0);
  ::posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output.c_str(), O_WRONLY, 0);
  ::posix_spawn_file_actions_adddup2(&actions, errors[1], STDERR_FILENO);
  pid_t child = 0;
  const int fault = ::posix_spawn(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  ::posix_spawn_file_actions_destroy(&actions);
  ::close(errors[1]);
  const std::string said = trim(read_to_end(errors[0]));
  ::close(errors[0]);
  if (fault != 0) return fmt::format("the helper '{}' cannot be run: {}", words[0], std::strerror(fault));
  int status = 0;
  while (::waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (status == 0) return "";
  const std::string line = said.substr(said.rfind('\n') + 1);
  if (line.empty()) return fmt::format("{} failed", helper_name);
  return line.starts_with(helper_name) ? trim(line.substr(line.find(':') + 1)) : line;
}

void draw(const std::string& path, const Description& description,
          const std::function<void(io::AtomicFile&)>& write_csv) {
  io::AtomicFile table(path);  // never committed
  write_csv(table);
  io::AtomicFile picture(path);
  io::Texts result = description.result;
  const std::string fault =
      run_helper({"-", "--out=-", "--format=" + io::extension_of(path).substr(1),
                  "--title=" + picture_title(description), "--critical=" + result["critical_parameter"]},
                 table.temporary(), picture.temporary());
  if (!fault.empty()) throw FileError(fmt::format("cannot draw '{}': {}", path, fault));
  picture.commit();
}

/// Cuts through a curved domain need angles and latitudes that are a quarter turn apart.
io::Sampling thinned(io::Sampling sampling, const Solution& solution) {
  const auto region = SolutionAccess::region(solution);
  for (int a = 0; a < region->dimension(); ++a) {
    if (is_round(region->role(a)))
      sampling.grid[a].resize(std::max<std::size_t>(sampling.grid[a].size() / 8 * 8, 56) + 1);
  }
  return sampling.fitted(region, most_points_on_an_axis[sampling.grid.size() - 1]);
}

/// Short for a title. The text is cut between characters.
std::string shortened(std::string text) {
  std::size_t size = 60;
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' '; }, ' ');
  if (text.size() <= size) return text;
  while (size > 0 && (text[size] & 0xC0) == 0x80) --size;
  return text.substr(0, size) + "…";
}

}  // namespace

bool is_picture(const std::string& path) {
  return std::ranges::count(io::picture_extensions, io::extension_of(path)) > 0;
}

void use_plotter(std::vector<std::string> words) { plotter() = std::move(words); }

void check_plotter(const std::string& option) {
  // A failure is not remembered: Matplotlib may be installed while a Python session lasts.
  static std::atomic<bool> works = false;
  if (works) return;
  const std::string fault = run_helper({"--check"}, "/dev/null", "/dev/null");
  if (!fault.empty()) throw InvalidInput(option, fault);
  works = true;
}

std::string picture_title(const Description& description) {
  const std::map<std::string, std::string> titles{
      {"monge-ampere", "Monge–Ampère"}, {"gauss", "Gauss curvature"},
      {"pucci-max", "Pucci (maximal)"}, {"pucci-min", "Pucci (minimal)"},
      {"p-laplace", "p-Laplace"},       {"infinity-laplace", "Infinity Laplace"}};
  io::Texts problem = description.problem;
  if (description.command == "transport")
    problem["pde"] = problem.contains("inverse") ? "Inverse optimal map" : "Optimal transport";
  if (problem["f"] == "0") problem.erase("f");
  if (!equations::is_shape(problem["domain"])) problem.erase("domain");
  if (problem["bc"] == "laplacian") problem.erase("bc");
  if (problem["bc-value"] == "eps^2") problem.erase("bc-value");
  std::vector<std::string> parts;
  const std::string& name = problem["equation"].empty() ? problem["pde"] : problem["equation"];
  parts.push_back(titles.contains(name) ? titles.at(name) : shortened(name));
  const auto add = [&](const std::string& label, const std::string& text) {
    if (!text.empty()) parts.push_back(label + " = " + shortened(text));
  };
  for (const auto& [key, text] : problem) {
    if (key.starts_with("set ")) add(key.substr(4), text);
  }
  for (const char* key :
       {"domain", "source", "target", "f", "g", "side", "periodic", "obstacle", "initial", "bc", "bc-value"})
    add(key, problem[key]);
  if (description.command == "limit") {
    parts.emplace_back(problem["eps"].starts_with('-') ? "ε → 0 from below" : "ε → 0");
  } else {
    add("ε", problem["eps"]);
  }
  io::Texts result = description.result;
  add("t", result["time"]);
  if (description.command == "limit" && result.contains("critical") && result.contains("error_estimate")) {
    const double error = Value{result["error_estimate"]}.number();
    add(result["critical_parameter"] + "*",
        rounded(Value{result["critical"]}.number(), error) + " ± " + bound_text(error));
  }
  const std::string& status = result["status"];
  return fmt::format("{}{}", fmt::join(parts, ",  "),
                     status.empty() || status == "converged" ? "" : "  (" + status + ")");
}

void draw_table(const std::string& path, const std::string& table, const Description& description) {
  // A table runs through the values of its fold's parameter, and through time.
  Description general = description;
  const std::string& parameter = general.result["critical_parameter"];
  general.problem.erase(parameter == "eps" ? parameter : "set " + parameter);
  general.result.erase("time");
  draw(path, general, [&](io::AtomicFile& file) { file.write(table); });
}

void draw_solution(const std::string& path, const Saved& saved, const io::Sampling& sampling) {
  const std::vector<Snapshot>& series = saved.snapshots;
  Saved shown{saved.solution, saved.description};
  if (!series.empty()) {
    const std::size_t gaps =
        std::min(series.size(), sampling.grid.size() == 1 ? most_curves : most_frames) - 1;
    shown.snapshots.push_back(series.front());
    for (std::size_t k = 1; k <= gaps; ++k)
      shown.snapshots.push_back(series[(k * (series.size() - 1) + gaps / 2) / gaps]);
    shown.description.result.erase("time");
  }
  draw(path, shown.description,
       [&](io::AtomicFile& file) { io::csv_writer.write(file, shown, thinned(sampling, saved.solution)); });
}

}  // namespace specvmm::app
