#include "cli/saved_values.hpp"

#include <fmt/core.h>

#include "cli/text.hpp"
#include "geometry/box.hpp"
#include "io/saved.hpp"
#include "io/solution_function.hpp"
#include "io/writers.hpp"

namespace specvmm::cli {
namespace {

Solution load_saved(const std::string& path, const std::string& option, std::size_t dimension) {
  Solution solution = io::load_solution(path, option).solution;
  if (solution.domain().size() != dimension) {
    throw InvalidInput(option, fmt::format("'{}' holds a solution in {}-D, but the problem is in {}-D", path,
                                           solution.dimension(), dimension));
  }
  return solution;
}

}  // namespace

std::optional<Solution> read_guess(const Values& values, std::size_t dimension) {
  const std::string* path = values.find("guess");
  if (path == nullptr) return std::nullopt;
  return load_saved(*path, "guess", dimension);
}

void load_initial(Problem& problem, Evolution& evolution) {
  const std::string path = trim(evolution.initial.text());
  if (io::extension_of(path) != ".npz") return;
  evolution.initial = 0;
  const std::vector<Bounds> box = validate(problem, evolution);
  const Solution solution = load_saved(path, "initial", box.size());
  for (std::size_t a = 0; a < box.size(); ++a) {
    const Bounds saved = solution.domain()[a];
    if (geometry::contains(saved, box[a].lower) && geometry::contains(saved, box[a].upper)) continue;
    throw InvalidInput(
        "initial", fmt::format("'{}' does not cover the box: its {} runs from {} to {}, not from {} to {}",
                               path, "xyz"[a], saved.lower, saved.upper, box[a].lower, box[a].upper));
  }
  std::string name = "saved_solution";
  while (problem.functions.contains(name) || problem.parameters.contains(name)) name += '_';
  problem.functions[name] = io::as_function(solution);
  evolution.initial = name;
}

}  // namespace specvmm::cli
