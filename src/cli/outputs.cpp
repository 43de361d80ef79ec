#include "cli/outputs.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <set>

#include "cli/result_report.hpp"
#include "cli/text.hpp"

namespace specvmm::cli {
namespace {

namespace fs = std::filesystem;

constexpr int most_axis_points = 100'000;
constexpr double most_points = 1e9;

std::vector<int> read_counts(const Values& values, std::size_t dimension) {
  const std::string* given = values.find("grid");
  const std::string text = given != nullptr ? *given : dimension == 2 ? "101" : "41";
  std::vector<int> counts = to_axis_integers(text, "grid", dimension, 2, most_axis_points);
  double points = 1;
  for (const int count : counts) points *= count;
  if (points > most_points) {
    throw InvalidInput("grid", fmt::format("{} is {:.3g} points, over the limit of {:g}", sizes_text(counts),
                                           points, most_points));
  }
  return counts;
}

std::vector<std::string> read_field_names(const Values& values) {
  std::vector<std::string> names;
  for (const std::string& text : values.all("fields")) {
    for (const std::string& name : split(text, ',')) names.push_back(name);
  }
  return names;
}

io::PointFunction exact_at(const equations::Model& model, const formula::Parameters& parameters) {
  return [=](std::size_t count, const formula::Points& points, double* values) {
    model.exact()->evaluate(parameters, count, points, values);
  };
}

/// Adds up the files that are planned for each file system.
class DiskBudget {
 public:
  void spend(const fs::path& folder, double bytes) {
    struct stat status {};
    std::error_code error;
    const fs::space_info space = fs::space(folder, error);
    // Some file systems report no sizes. A full one is still noticed when writing.
    if (error || space.capacity == 0 || ::stat(folder.c_str(), &status) != 0) return;
    const double needed = planned_[status.st_dev] += bytes;
    const auto available = static_cast<double>(space.available);
    if (needed > available) {
      throw InvalidInput("grid", fmt::format("the output needs about {:.1f} MB, but '{}' has {:.1f} MB free",
                                             needed / 1e6, folder.string(), available / 1e6));
    }
  }

 private:
  std::map<dev_t, double> planned_;
};

}  // namespace

fs::path check_writable(const std::string& path, const std::string& option) {
  try {
    return io::AtomicFile(path).target();
  } catch (const FileError& error) {
    throw InvalidInput(option, error.what());
  }
}

fs::path check_table_path(const std::string& path, const std::string& option) {
  const auto same_letter = [](unsigned char a, unsigned char b) { return std::tolower(a) == b; };
  if (!std::ranges::equal(fs::path(path).extension().string(), std::string_view(".csv"), same_letter)) {
    throw InvalidInput(option, fmt::format("a table is written as CSV, so '{}' must end in .csv", path));
  }
  return check_writable(path, option);
}

io::Sampling read_sampling(const Values& values, const std::vector<Bounds>& box, io::PointFunction exact) {
  return {io::uniform_grid(box, read_counts(values, box.size())),
          io::select_fields(read_field_names(values), static_cast<int>(box.size()), exact != nullptr),
          std::move(exact)};
}

void write_solution(const std::string& path, const Solution& solution, const io::Sampling& sampling) {
  io::AtomicFile file(path);
  io::writer_for(path, "out").write(file, solution, sampling);
  file.commit();
}

io::PointFunction exact_solution(const Problem& problem) {
  if (!problem.exact) return {};
  const equations::Model model(problem);
  return exact_at(model, model.parameters());
}

io::PointFunction exact_solution(const equations::Model& model, double t) {
  if (!model.exact()) return {};
  formula::Parameters parameters = model.parameters();
  parameters.at("t") = t;
  return exact_at(model, parameters);
}

Outputs::Outputs(const Values& values, const std::vector<Bounds>& box, io::PointFunction exact,
                 Report& report, std::size_t snapshots)
    : paths_(values.all("out")),
      counts_(read_counts(values, box.size())),
      sampling_(read_sampling(values, box, std::move(exact))) {
  for (const char* key : {"grid", "fields"}) {
    if (paths_.empty() && values.has(key)) report.warn(fmt::format("--{} has no effect without --out", key));
  }
  std::set<fs::path> targets;
  DiskBudget budget;
  for (const std::string& path : paths_) {
    const fs::path target = check_writable(path, "out");
    if (!targets.insert(target).second) {
      throw InvalidInput("out", fmt::format("'{}' names the same file twice", path));
    }
    budget.spend(target.parent_path(),
                 static_cast<double>(snapshots) * io::writer_for(path, "out").size(sampling_));
  }
}

void Outputs::check_table_beside(const std::string& path, const std::string& option) const {
  const fs::path target = check_table_path(path, option);
  for (const std::string& other : paths_) {
    if (check_writable(other, "out") == target) {
      throw InvalidInput(option, fmt::format("'{}' is also given to --out", path));
    }
  }
}

void Outputs::move_to(const std::vector<Bounds>& box, io::PointFunction exact) {
  sampling_.grid = io::uniform_grid(box, counts_);
  sampling_.exact = std::move(exact);
}

void Outputs::write(const std::optional<Solution>& solution, Report& report,
                    std::vector<std::string> written) const {
  if (!solution) return report.add({"files", written});
  write_each([&](const std::string& path) { write_solution(path, *solution, sampling_); }, "", report,
             std::move(written));
}

void Outputs::write(std::span<const io::Frame> series, Report& report,
                    std::vector<std::string> written) const {
  if (series.empty()) return report.add({"files", written});
  const auto write_file = [&](const std::string& path) {
    io::AtomicFile file(path);
    io::writer_for(path, "out").write_series(file, series, sampling_);
    file.commit();
  };
  write_each(write_file, fmt::format("{} snapshot{} of ", series.size(), series.size() == 1 ? "" : "s"),
             report, std::move(written));
}

void Outputs::write_each(const std::function<void(const std::string&)>& write_file,
                         const std::string& contents, Report& report,
                         std::vector<std::string> written) const {
  report.add({"files", written});
  for (const std::string& path : paths_) {
    write_file(path);
    written.push_back(path);
    report.add({"files", written});
    report.say(fmt::format("wrote {} ({}{} points)", path, contents, sizes_text(counts_)));
  }
}

}  // namespace specvmm::cli
