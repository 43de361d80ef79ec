#include "app/output/outputs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/stat.h>

#include <algorithm>
#include <map>
#include <set>

#include "app/output/pictures.hpp"
#include "app/output/plotter.hpp"
#include "app/output/summary.hpp"
#include "equations/model.hpp"
#include "studies/solution_access.hpp"

namespace specvmm::app {
namespace {

namespace fs = std::filesystem;

constexpr int most_axis_points = 100'000;
constexpr double most_points = 1e9;

std::vector<int> read_counts(const Request& request, std::size_t dimension) {
  const Value* given = request.find("grid");
  if (given == nullptr) return std::vector(dimension, std::array{1001, 101, 41}[dimension - 1]);
  std::vector<int> counts = given->axis_integers(dimension, 2, most_axis_points);
  double points = 1;
  for (const int count : counts) points *= count;
  if (points > most_points) {
    throw InvalidInput("grid", fmt::format("{} is {:.3g} points, over the limit of {:g}", sizes_text(counts),
                                           points, most_points));
  }
  return counts;
}

bool needs_exact(const Request& request) {
  for (const std::string& text : request.texts("fields")) {
    for (const std::string& name : split(text, ',')) {
      if (name == "exact" || name == "error") return true;
    }
  }
  return false;
}

/// From as much of the saved problem as it depends on.
io::Exact saved_exact(const Saved& saved) {
  const io::Texts& texts = saved.description.problem;
  if (!texts.contains("exact"))
    throw InvalidInput("fields", "'exact' and 'error' need a solution that was saved with --exact");
  Problem problem;
  problem.pde = "lap";
  problem.exact = texts.at("exact");
  problem.eps = io::number_in(texts, "eps").value_or(0);
  problem.domain.resize(saved.solution.dimension());
  for (const auto& [key, text] : texts) {
    const std::string name = key.substr(key.find(' ') + 1);
    if (key.starts_with(parameter_prefix)) problem.parameters.emplace(name, text);
    if (!key.starts_with("data ")) continue;
    problem.functions[name] = [name](auto&&...) {
      throw InvalidInput("fields",
                         fmt::format("the exact solution uses the data '{}', which is not saved", name));
    };
  }
  try {
    return exact_solution(problem, saved.description.command == "evolve");
  } catch (const InvalidInput& error) {
    throw InvalidInput("fields", fmt::format("the saved exact solution cannot be used: {}", error.what()));
  }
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
  if (is_picture(path) && !is_animation(path)) {
    check_plotter(option);
  } else if (io::extension_of(path) != ".csv") {
    throw InvalidInput(option, fmt::format("a table is written as CSV or drawn, so '{}' must end in .csv, {}",
                                           path, fmt::join(io::picture_extensions, ", ")));
  }
  return check_writable(path, option);
}

void check_format(const std::string& path, const std::string& option, std::size_t snapshots) {
  if (is_animation(path) && snapshots < 2) {
    throw InvalidInput(
        option,
        fmt::format("'{}' is an animation, which needs an evolution with an end time or several --times",
                    path));
  }
  if (is_picture(path)) return check_plotter(option);
  io::writer_for(path, option);
}

void check_grid_has_files(const Request& request, std::string_view option, Report& report) {
  for (const char* key : {"grid", "grid-type", "fields"}) {
    if (request.has(key) && !request.has(option))
      report.warn(fmt::format("--{} has no effect without --{}", key, option));
  }
}

io::Exact exact_solution(const Problem& problem, bool depends_on_time) {
  if (!problem.exact) return {};
  return [=, model = equations::Model(problem, depends_on_time)](double t) -> Function {
    formula::Parameters parameters = model.parameters();
    if (depends_on_time) parameters["t"] = t;
    return [=](std::size_t count, const formula::Points& points, double* values) {
      model.exact()->evaluate(parameters, count, points, values);
    };
  };
}

io::Exact exact_solution(const Request& request, const Saved& saved) {
  return needs_exact(request) ? saved_exact(saved) : io::Exact();
}

GridFiles::GridFiles(const Request& request, std::size_t dimension, bool has_exact, bool is_map)
    : counts_(read_counts(request, dimension)),
      is_fitted_(request.has("grid-type") &&
                 request.find("grid-type")->choice(find_option("grid-type")->choices()) == 1) {
  std::vector<std::string> names;
  if (is_map) names.emplace_back("map");
  for (const Value& list : request.all("fields")) {
    for (const Value& name : list.items(',')) names.push_back(name.text());
  }
  fields_ = io::select_fields(names, static_cast<int>(dimension), has_exact);
}

io::Sampling GridFiles::sampling(const std::string& path,
                                 const std::shared_ptr<const geometry::Region>& region,
                                 io::Exact exact) const {
  const io::Sampling uniform{io::uniform_grid(region->bounds(), counts_), fields_, std::move(exact)};
  const std::string extension = io::extension_of(path);
  if (is_fitted_ && extension == ".vtr" && region->is_curved())
    throw InvalidInput("grid-type", fmt::format("'{}' can hold only a uniform grid; use .vts", path));
  return is_fitted_ || extension == ".vts" || extension == ".pvd" ? uniform.fitted(region) : uniform;
}

void GridFiles::write(const std::string& path, const Saved& saved, const io::Exact& exact) const {
  const io::Sampling grid = sampling(path, SolutionAccess::region(saved.solution), exact);
  if (is_picture(path)) return draw(path, picture_of(saved, grid, is_animation(path)));
  io::AtomicFile file(path);
  io::writer_for(path, "out").write(file, saved, grid);
  file.commit();
}

Outputs::Outputs(const Request& request, const std::shared_ptr<const geometry::Region>& region,
                 const Contents& contents, Report& report)
    : grids_(request, region->dimension(), contents.has_exact, contents.is_map),
      paths_(request.texts("out")),
      table_option_(contents.table),
      table_(request.find(contents.table)) {
  check_grid_has_files(request, "out", report);
  const bool is_series = contents.snapshots > 0;
  std::set<fs::path> targets;
  DiskBudget budget;
  for (std::string& path : paths_) {
    if (is_series &&
        (io::extension_of(path) == ".vtr" || (io::extension_of(path) == ".vts" && region->is_curved())))
      path = fs::path(path).replace_extension(".pvd");
    const fs::path target = check_writable(path, "out");
    if (!targets.insert(target).second)
      throw InvalidInput("out", fmt::format("'{}' names the same file twice", path));
    check_format(path, "out", std::max(contents.snapshots, contents.frames));
    if (is_picture(path)) continue;
    const io::Sampling sampling = grids_.sampling(path, region);
    if (io::extension_of(path) == ".vts" && !region->is_curved() &&
        (is_series || std::ranges::count(sampling.fields, "map_x") == 0))
      throw InvalidInput(
          "out", fmt::format("'{}' is for a curved domain or the moved mesh of a transport; use .vtr", path));
    budget.spend(target.parent_path(), static_cast<double>(std::max<std::size_t>(contents.snapshots, 1)) *
                                           io::writer_for(path, "out").size(sampling));
  }
  const std::string path = request.text(contents.table);
  if (!path.empty() && targets.contains(check_table_path(path, contents.table)))
    table_->refuse(fmt::format("'{}' is also given to --out", path));
}

bool Outputs::needs_table() const { return table_ != nullptr || std::ranges::any_of(paths_, is_picture); }

void Outputs::write_table(Report& report, const io::Table& table, std::string_view rows, bool is_pictured) {
  if (is_pictured) pictured_table_ = io::csv_text(table);
  report.tables[table_option_] = table_ != nullptr ? table : io::Table();
  const std::string path = table_ != nullptr ? table_->text() : "";
  if (path.empty() || table.empty()) return;
  if (is_picture(path)) {
    draw(path, picture_of(io::csv_text(table), report.description));
  } else {
    io::write_whole(path, io::csv_text(table));
  }
  record(report, path, fmt::format(" ({} {})", table.size(), rows));
}

void Outputs::write(Report& report, const io::Exact& exact) {
  write(report, report.solution ? std::optional(Saved{*report.solution, report.description}) : std::nullopt,
        exact);
}

void Outputs::write(Report& report, const std::optional<Saved>& saved, const io::Exact& exact) {
  report.add({"files", written_});
  for (const std::string& path : paths_) {
    if (is_picture(path) && !pictured_table_.empty()) {
      draw(path, picture_of(pictured_table_, report.description));
      record(report, path, "");
    } else if (is_animation(path)) {
      const std::optional<Saved>& series = frames_ ? frames_ : saved;
      if (!series || series->snapshots.empty()) continue;
      grids_.write(path, *series, exact);
      record(report, path, "");
    } else if (saved) {
      grids_.write(path, *saved, exact);
      const std::size_t count = saved->snapshots.size();
      const std::string series =
          count == 0 ? "" : fmt::format("{} snapshot{} of ", count, count == 1 ? "" : "s");
      const bool is_grid = !is_picture(path) && io::extension_of(path) != ".npz";
      record(report, path, is_grid ? fmt::format(" ({}{} points)", series, sizes_text(grids_.counts())) : "");
    }
  }
}

void Outputs::record(Report& report, const std::string& path, const std::string& note) {
  written_.push_back(path);
  report.add({"files", written_});
  report.say("wrote " + path + note);
}

}  // namespace specvmm::app
