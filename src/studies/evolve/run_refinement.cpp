#include "studies/evolve/run_refinement.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include "refinement/refine.hpp"
#include "tuning/refinement.hpp"
#include "tuning/studies.hpp"

namespace specvmm::studies {
namespace {

std::vector<double> halved(const std::vector<double>& steps) {
  std::vector<double> all;
  for (const double end : steps) all.insert(all.end(), {(end + (all.empty() ? 0 : all.back())) / 2, end});
  return all;
}

/// The steps, cut where the data or growth needs shorter ones; none if that would take too many.
std::vector<double> safe_steps(const Course& course, const std::vector<double>& steps) {
  std::vector<double> all;
  double t = 0;
  for (const double end : steps) {
    while (t < end) {
      const double h = std::min(course.forcing.longest_step(t),
                                tuning::longest_growing_step / std::max(course.growth.rate(t), 1e-300));
      all.push_back(t = end - t < 1.001 * h ? end : t + std::min(h, (end - t) / 2));
      if (static_cast<double>(all.size() - std::min(all.size(), steps.size())) > tuning::most_checking_steps)
        return {};
    }
  }
  return all;
}

double distance(const Run& fine, const Run& coarse) {
  double largest = 0;
  for (std::size_t k = 0; k < fine.fields.size(); ++k)
    largest = std::max(largest, distance(fine.fields[k], coarse.fields[k]));
  return largest;
}

/// A run that fails where an earlier one did not.
struct Unconfirmed {
  Run run;
};

class RefinableRun final : public refinement::Refinable {
 public:
  RefinableRun(Course& course, const Run& scout)
      : course_(course),
        study_(course.study),
        tolerance_((scout.is_steady ? 1 - tuning::steady_share : 1) * study_.settings().tol),
        resolution_(scout.fields.empty() ? scout.resolution : scout.fields.back().resolution()) {}

  RefinedRun run(const Run& scout) {
    const bool has_ended = study_.attempt([&] {
      try {
        choose_steps(scout);
        if (course_.forcing.moves() && !course_.evolution.dt)
          result_.time_error = std::max(result_.time_error, tuning::least_forced_share * allowed());
        refine_space_and_time();
      } catch (Unconfirmed& unconfirmed) {
        result_.failed = std::move(unconfirmed.run);
      }
    });
    if (!has_ended) result_.obstacle = study_.interruption();
    if (has_ended && !result_.obstacle.empty() && result_.best && result_.best->rounding > allowed() / 10 &&
        course_.growth.gain(0) > 1e3)
      result_.obstacle = fmt::format("the solution is unstable, and small errors grow up to {:.0e} times",
                                     std::ranges::max(course_.growth.gains));
    if (const std::optional<Run>& failed = result_.failed)
      result_.obstacle = "a finer run fails. " + failed->failure.substr(0, failed->failure.size() - 1);
    return std::move(result_);
  }

 private:
  [[nodiscard]] double allowed() const { return tolerance_ * course_.scale; }

  static Run checked(Run run) {
    if (run.is_interrupted) throw Interruption{};
    if (!run.failure.empty()) throw Unconfirmed{std::move(run)};
    return run;
  }

  [[nodiscard]] Run rerun(const Resolution& resolution, const std::vector<double>& steps,
                          std::optional<Scheme> scheme = {}) const {
    if (first_ && !scheme && first_->resolution == resolution && first_->steps == steps) return *first_;
    return checked(replay(course_, resolution, steps, tuning::stage_noise_share * tolerance_,
                          scheme.value_or(course_.evolution.scheme)));
  }

  [[nodiscard]] double error_of_steps(const Run& run) const {
    // Fixed steps may be so long that halving them misses the same features and damps the same growth.
    if (const std::vector<double> safe = course_.evolution.dt ? safe_steps(course_, steps_) : steps_;
        safe.size() != steps_.size()) {
      if (safe.empty()) return INFINITY;
      const Run better = rerun(run.resolution, halved(safe), Scheme::esdirk3);
      return tuning::sampling_margin * distance(better, run) +
             distance(better, rerun(run.resolution, safe, Scheme::esdirk3));
    }
    return tuning::halving_margins[course_.evolution.scheme == Scheme::esdirk3 ? 0 : 1] *
           distance(rerun(run.resolution, halved(steps_)), run);
  }

  /// Adopts these steps, and measures their error on the first grid.
  void try_steps(std::vector<double> steps) {
    steps_ = std::move(steps);
    first_ = rerun(resolution_, steps_);
    result_.time_error = error_of_steps(*first_);
  }

  void choose_steps(const Run& scout) {
    if (course_.evolution.dt)
      return try_steps({scout.steps.begin(), std::ranges::upper_bound(scout.steps, course_.stops.back())});
    // The global error of a third-order step is about proportional to the second-order estimate that sets it.
    double local = std::min(tolerance_, tuning::scouting_tolerance);
    // A front converges so slowly in space that it needs nearly all of the tolerance.
    const double share = study_.model().diffusivity() != nullptr ? 0.05 : 0.5;
    for (int attempt = 0;; ++attempt) {
      const Run run = checked(explore(course_, resolution_, local, 0));
      resolution_ = run.resolution;
      course_.growth = run.growth;
      course_.scale = run.scale();
      const double before = attempt > 0 ? result_.time_error : INFINITY;
      try_steps(run.steps);
      // With few steps that proportion is erratic. Halving them is sure to gain.
      if (result_.time_error > std::max(before, share * allowed()) &&
          result_.time_error < 4 * share * allowed())
        try_steps(halved(steps_));
      if (result_.time_error <= share * allowed() || attempt == 3 || local < 1e-13) return;
      local = std::max(local * std::clamp(0.6 * share * allowed() / result_.time_error, 1e-3, 0.5), 1e-14);
    }
  }

  /// Finer grids can have faster modes. Until the steps are checked on one, all that the first grid lacks is
  /// in doubt.
  void check_steps_again() {
    const double so_far = result_.time_error;
    result_.time_error += distance(*result_.best, *first_);
    result_.time_error = std::max(so_far, error_of_steps(*before_));
  }

  void refine_space_and_time() {
    for (int attempt = 0; attempt < 3; ++attempt) {
      newest_.reset();
      before_.reset();
      const refinement::Refined refined =
          refine(study_, *this, resolution_,
                 {.has_rough_data = study_.data().is_rough() || course_.initial.is_rough(),
                  .maps = maps_for(study_)});
      if (newest_) result_.space_error = refined.error;
      result_.obstacle = refined.obstacle;
      if (refined.obstacle.empty()) result_.failed.reset();
      if (before_) check_steps_again();
      if (!refined.obstacle.empty() || course_.evolution.dt || !study_.settings().degree.empty() ||
          result_.time_error + result_.space_error <= allowed())
        return;
      if (attempt == 2) break;
      const double before = result_.time_error;
      try_steps(halved(steps_));
      if (result_.time_error > before) break;
    }
    result_.obstacle = "shorter steps do not help enough";
  }

  std::optional<Field> solve(const Resolution& resolution,
                             const refinement::ErrorEstimator& /*so_far*/) override {
    try {
      Run run = rerun(resolution, steps_);
      before_ = std::exchange(newest_, std::move(run));
    } catch (Unconfirmed& unconfirmed) {
      result_.failed = std::move(unconfirmed.run);
      return std::nullopt;
    }
    const std::vector<Field>& fields = newest_->fields;
    if (!before_) {
      const auto tail = [](const Field& field) { return field.tail() * field.range(); };
      hardest_ = std::ranges::max_element(fields, {}, tail) - fields.begin();
    }
    return fields[hardest_];
  }

  Measure measure(const Field& field, double /*change*/) override {
    const Run& run = *newest_;
    const double rounding = std::sqrt(steps_.size()) * run.rounding;
    return {.difference = before_ ? distance(run, *before_) : 0,
            .range = field.range(),
            .noise = tuning::stage_noise_share * allowed() + rounding,
            .unseen = run.unseen,
            .may_have_front = study_.model().diffusivity() != nullptr};
  }

  void keep(double /*error*/) override {
    result_.best = newest_;
    course_.scale = newest_->scale();
  }
  [[nodiscard]] double goal() const override {
    return course_.evolution.dt ? allowed() : std::max(allowed() - result_.time_error, 0.4 * allowed());
  }

  Course& course_;
  Study& study_;
  double tolerance_;
  /// The first grid, and the run on it.
  Resolution resolution_;
  std::optional<Run> first_;
  std::vector<double> steps_;
  std::optional<Run> newest_, before_;
  /// The stop whose field needs the highest degree.
  std::size_t hardest_ = 0;
  RefinedRun result_;
};

}  // namespace

RefinedRun refine_run(Course& course, const Run& scout) { return RefinableRun(course, scout).run(scout); }

}  // namespace specvmm::studies
