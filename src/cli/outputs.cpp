#include "cli/outputs.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <map>
#include <set>

#include "cli/host.hpp"
#include "cli/pictures.hpp"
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
  if (is_picture(path)) {
    check_plotter(option);
  } else if (io::extension_of(path) != ".csv") {
    throw InvalidInput(option, fmt::format("a table is written as CSV or drawn, so '{}' must end in .csv, {}",
                                           path, fmt::join(io::picture_extensions, ", ")));
  }
  return check_writable(path, option);
}

Values with_map_fields(const Values& values) {
  if (!values.has("out")) return values;
  Values extended = values;
  extended.erase("fields");
  extended.add(*find_option("fields"), "map", "--fields");
  for (const std::string& text : values.all("fields")) extended.add(*find_option("fields"), text, "--fields");
  return extended;
}

io::Sampling read_sampling(const Values& values, const std::vector<Bounds>& box, io::PointFunction exact) {
  return {io::uniform_grid(box, read_counts(values, box.size())),
          io::select_fields(read_field_names(values), static_cast<int>(box.size()), exact != nullptr),
          std::move(exact)};
}

void check_format(const std::string& path, const std::string& option) {
  if (is_picture(path)) return check_plotter(option);
  io::writer_for(path, option);
}

void write_solution(const std::string& path, const Solution& solution, const io::Sampling& sampling) {
  if (is_picture(path)) return draw_solution(path, solution, sampling);
  io::AtomicFile file(path);
  io::writer_for(path, "out").write(file, solution, sampling);
  file.commit();
}

io::PointFunction exact_solution(const Problem& problem) {
  if (!problem.exact) return {};
  const equations::Model model(problem);
  return exact_at(model, model.parameters());
}

io::PointFunction exact_solution(const equations::Model& model, std::optional<double> t) {
  if (!model.exact()) return {};
  formula::Parameters parameters = model.parameters();
  if (t) parameters["t"] = *t;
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
  for (std::string& path : paths_) {
    if (snapshots > 0) path = io::series_path(path);
    const fs::path target = check_writable(path, "out");
    if (!targets.insert(target).second) {
      throw InvalidInput("out", fmt::format("'{}' names the same file twice", path));
    }
    check_format(path, "out");
    if (is_picture(path)) continue;
    if (io::extension_of(path) == ".vts" &&
        (snapshots > 0 || std::ranges::count(sampling_.fields, "map_x") == 0))
      throw InvalidInput("out", fmt::format("'{}' is for the moved mesh of a transport; use .vtr", path));
    budget.spend(target.parent_path(), static_cast<double>(std::max<std::size_t>(snapshots, 1)) *
                                           io::writer_for(path, "out").size(sampling_));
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

void Outputs::write_table(const std::string& path, const std::string& table) const {
  if (is_picture(path)) return draw_table(path, table, sampling_.description);
  io::write_whole(path, table);
}

bool Outputs::has_pictures() const { return std::ranges::any_of(paths_, is_picture); }

void Outputs::describe(io::Description description) {
  if (Host* host = Host::current()) host->description = description;
  sampling_.description = std::move(description);
}

void Outputs::move_to(const std::vector<Bounds>& box, io::PointFunction exact) {
  sampling_.grid = io::uniform_grid(box, counts_);
  sampling_.exact = std::move(exact);
}

void Outputs::write(const std::optional<Solution>& solution, Report& report,
                    std::vector<std::string> written) const {
  if (!solution) return write_each({}, "", report, std::move(written));
  write_each([&](const std::string& path) { write_solution(path, *solution, sampling_); }, "", report,
             std::move(written));
}

void Outputs::write(std::span<const io::Frame> series, const std::optional<Solution>& last_state,
                    Report& report, std::vector<std::string> written) const {
  if (series.empty()) return report.add({"files", written});
  io::Sampling sampling = sampling_;
  sampling.last_state = last_state;
  const auto write_file = [&](const std::string& path) {
    if (is_picture(path)) return draw_series(path, series, sampling);
    io::AtomicFile file(path);
    io::writer_for(path, "out").write_series(file, series, sampling);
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
    if (is_picture(path) && !pictured_table_.empty()) {
      write_table(path, pictured_table_);
    } else if (write_file) {
      write_file(path);
    } else {
      continue;
    }
    written.push_back(path);
    report.add({"files", written});
    const bool is_grid = !is_picture(path) && io::extension_of(path) != ".npz";
    report.say("wrote " + path +
               (is_grid ? fmt::format(" ({}{} points)", contents, sizes_text(counts_)) : ""));
  }
}

}  // namespace specvmm::cli
