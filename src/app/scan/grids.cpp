#include "app/scan/grids.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

namespace specvmm::app {
namespace {

namespace fs = std::filesystem;

/// What {name} stands for at a point. Rows are numbered from 1, with zeros in front so that the files sort.
std::string placeholder(const std::string& name, const ScanRequest& scan, const Labels& labels,
                        std::size_t index) {
  const auto found = std::ranges::find(scan.names, name);
  if (found != scan.names.end()) return fmt::format("{}", scan.points[index][found - scan.names.begin()]);
  if (name == "row") return fmt::format("{:0{}}", index + 1, std::to_string(scan.points.size()).size());
  if (const auto label = std::ranges::find(labels.names, name); label != labels.names.end()) {
    std::string text = labels.rows[index][label - labels.names.begin()];
    std::ranges::replace_if(
        text, [](unsigned char c) { return c == '/' || c < ' '; }, '_');
    return text == ".." ? "__" : text;
  }
  io::Cells choices = scan.names;
  choices.insert(choices.end(), labels.names.begin(), labels.names.end());
  throw InvalidInput("grids", fmt::format("'{{{}}}' is unknown. The choices are {{row}}, {{{}}}.", name,
                                          fmt::join(choices, "}, {")));
}

}  // namespace

ScanGrids::ScanGrids(const Request& request, const studies::Scan& scan, const Labels& labels, Report& report)
    : files_(request, scan.problem.domain.size(), scan.problem.exact.has_value()),
      pattern_(request.text("grids")) {
  check_grid_has_files(request, "grids", report);
  if (pattern_.empty()) return;
  check_format(pattern_, "grids");
  check_paths(request, scan, labels);
}

std::string ScanGrids::path(const ScanRequest& scan, const Labels& labels, std::size_t index) const {
  std::string text = pattern_;
  for (std::size_t open = 0; (open = text.find('{', open)) != std::string::npos;) {
    const std::size_t close = text.find('}', open);
    if (close == std::string::npos) throw InvalidInput("grids", "a '{' is not closed");
    const std::string value = placeholder(text.substr(open + 1, close - open - 1), scan, labels, index);
    text.replace(open, close + 1 - open, value);
    open += value.size();
  }
  return text;
}

void ScanGrids::check_paths(const Request& request, const ScanRequest& scan, const Labels& labels) const {
  std::set<std::string> taken;
  std::error_code ignored;
  for (const char* key : {"out", "table"}) {
    for (const std::string& name : request.texts(key))
      taken.insert(fs::weakly_canonical(fs::absolute(name), ignored));
  }
  // One file is tried in each folder, as trying a million would take long.
  std::map<fs::path, fs::path> real_folders;
  for (std::size_t index = 0; index < scan.points.size(); ++index) {
    const fs::path file = path(scan, labels, index);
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

void ScanGrids::write(const studies::Scan& scan, const Labels& labels, std::size_t index,
                      const Result& result) const {
  if (pattern_.empty() || !result.solution) return;
  const Problem problem = studies::solved_problem(scan.problem_at(index), result);
  files_.write(path(scan, labels, index), {*result.solution, describe(problem, result)},
               exact_solution(problem));
}

}  // namespace specvmm::app
