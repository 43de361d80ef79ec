#include "app/output/pictures.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "app/output/plotter.hpp"
#include "app/output/summary.hpp"
#include "app/value.hpp"
#include "equations/domain.hpp"
#include "specvmm/errors.hpp"
#include "studies/solution_access.hpp"

namespace specvmm::app {
namespace {

/// A picture shows no more than these.
constexpr std::size_t most_frames = 11;
constexpr std::size_t most_curves = 201;
constexpr std::array<std::size_t, 3> most_points_on_an_axis{2001, 401, 61};

/// An animation shows no more than these.
constexpr std::size_t most_animated_frames = 101;
constexpr std::array<std::size_t, 3> most_animated_points{1001, 129, 61};

/// Cuts through a curved domain need angles and latitudes that are a quarter turn apart.
io::Sampling thinned(io::Sampling sampling, const Solution& solution, bool is_animated) {
  const auto region = SolutionAccess::region(solution);
  for (int a = 0; a < region->dimension(); ++a) {
    if (is_round(region->role(a)))
      sampling.grid[a].resize(std::max<std::size_t>(sampling.grid[a].size() / 8 * 8, 56) + 1);
  }
  sampling = sampling.fitted(
      region, (is_animated ? most_animated_points : most_points_on_an_axis)[sampling.grid.size() - 1]);
  // An animation shows only the middle z.
  if (is_animated && region->dimension() == 3 && !is_round(region->role(2))) {
    std::vector<double>& z = sampling.grid[2];
    z = {z.front(), (z.front() + z.back()) / 2, z.back()};
  }
  return sampling;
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

}  // namespace

bool is_picture(const std::string& path) {
  return std::ranges::count(io::picture_extensions, io::extension_of(path)) > 0 || is_animation(path);
}

bool is_animation(const std::string& path) { return io::extension_of(path) == io::animation_extension; }

Picture picture_of(std::string table, Description description) {
  // A table runs through the values of its fold's parameter, and through time.
  const std::string parameter = description.result["critical_parameter"];
  description.problem.erase(parameter == "eps" ? parameter : "set " + parameter);
  description.result.erase("time");
  return {picture_title(description), parameter,
          [table = std::move(table)](const io::Sink& sink) { sink(table); }};
}

Picture picture_of(const Saved& saved, const io::Sampling& sampling, bool is_animated) {
  const std::vector<Snapshot>& series = saved.snapshots;
  Saved shown{saved.solution, saved.description};
  if (!series.empty()) {
    const std::size_t gaps = std::min(series.size(), is_animated                 ? most_animated_frames
                                                     : sampling.grid.size() == 1 ? most_curves
                                                                                 : most_frames) -
                             1;
    shown.snapshots.push_back(series.front());
    for (std::size_t k = 1; k <= gaps; ++k)
      shown.snapshots.push_back(series[(k * (series.size() - 1) + gaps / 2) / gaps]);
    shown.description.result.erase("time");
  }
  return {picture_title(shown.description), "",
          [shown, grid = thinned(sampling, saved.solution, is_animated)](const io::Sink& sink) {
            io::write_csv(sink, shown, grid);
          }};
}

void draw(const std::string& path, const Picture& picture) {
  io::AtomicFile table(path);  // never committed
  picture.write_csv([&](std::string_view text) { table.write(text); });
  io::AtomicFile file(path);
  const std::string fault = run_plotter({"-", "--out=-", "--format=" + io::extension_of(path).substr(1),
                                         "--title=" + picture.title, "--critical=" + picture.critical},
                                        table.temporary(), file.temporary());
  if (!fault.empty()) throw FileError(fmt::format("cannot draw '{}': {}", path, fault));
  file.commit();
}

}  // namespace specvmm::app
