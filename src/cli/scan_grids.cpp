#include "cli/scan_grids.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "cli/outputs.hpp"
#include "cli/problem_values.hpp"

namespace specvmm::cli {
namespace {

namespace fs = std::filesystem;

/// What {name} stands for at a point. Rows are numbered from 1, with zeros in front so that the files sort.
std::string placeholder(const std::string& name, const studies::ScanPoints& points, std::size_t index) {
  const auto found = std::ranges::find(points.names, name);
  if (found != points.names.end()) return fmt::format("{}", points[index][found - points.names.begin()]);
  if (name == "row") return fmt::format("{:0{}}", index + 1, std::to_string(points.size()).size());
  throw InvalidInput("grids", fmt::format("'{{{}}}' is unknown. The choices are {{row}}, {{{}}}.", name,
                                          fmt::join(points.names, "}, {")));
}

}  // namespace

ScanGrids::ScanGrids(const Values& values, const studies::ScanPoints& points, const Problem& problem,
                     Report& report)
    : values_(&values), pattern_(values.find("grids")) {
  read_sampling(values, validate(problem), exact_solution(problem));
  if (pattern_ != nullptr) {
    check_format(*pattern_, "grids");
    check_paths(points);
    return;
  }
  for (const char* key : {"grid", "fields"}) {
    if (values.has(key)) report.warn(fmt::format("--{} has no effect without --grids", key));
  }
}

std::string ScanGrids::path(const studies::ScanPoints& points, std::size_t index) const {
  std::string text = *pattern_;
  for (std::size_t open = 0; (open = text.find('{', open)) != std::string::npos;) {
    const std::size_t close = text.find('}', open);
    if (close == std::string::npos) throw InvalidInput("grids", "a '{' is not closed");
    text.replace(open, close + 1 - open, placeholder(text.substr(open + 1, close - open - 1), points, index));
  }
  return text;
}

void ScanGrids::check_paths(const studies::ScanPoints& points) const {
  std::set<std::string> taken;
  std::error_code ignored;
  for (const char* key : {"out", "table"}) {
    for (const std::string& name : values_->all(key))
      taken.insert(fs::weakly_canonical(fs::absolute(name), ignored));
  }
  // One file is tried in each folder, as trying a million would take long.
  std::map<fs::path, fs::path> real_folders;
  for (std::size_t index = 0; index < points.size(); ++index) {
    const fs::path file = path(points, index);
    const auto [folder, is_new] = real_folders.try_emplace(file.parent_path());
    if (is_new) {
      check_writable(file, "grids");
      folder->second = fs::canonical(fs::absolute(file).parent_path());
    }
    if (!taken.insert(folder->second / file.filename()).second) {
      throw InvalidInput("grids",
                         fmt::format("'{}' would be used twice. Put {{row}} in the pattern.", file.string()));
    }
  }
}

void ScanGrids::write(const studies::Scan& scan, std::size_t index, const Result& result) const {
  if (pattern_ == nullptr || !result.solution) return;
  const Problem problem = solved_problem(scan.problem_at(index), result);
  io::Sampling sampling = read_sampling(*values_, result.solution->domain(), exact_solution(problem));
  sampling.description = io::describe(scan.fold ? "fold" : "solve", problem, result);
  write_solution(path(scan.points, index), *result.solution, sampling);
}

}  // namespace specvmm::cli
