#include "refinement/refine.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "tuning/refinement.hpp"

namespace specvmm::refinement {
namespace {

class RefinementLoop {
 public:
  RefinementLoop(solvers::Job& job, Refinable& quantity, const RefineOptions& options)
      : job_(job),
        quantity_(quantity),
        options_(options),
        is_fixed_(options.obeys_degree && !job.settings().degree.empty()),
        schedule_(is_fixed_ ? job.settings().degree : std::vector<int>(), options.maps),
        estimator_(options.has_rough_data) {}

  Refined run(Resolution first) {
    Decision decision{std::move(first)};
    const bool has_ended = job_.attempt([&] {
      while (decision.next) {
        const Resolution resolution = *decision.next;
        job_.announce("raising the degree; error so far", result_.error, spectral::degrees(resolution));
        std::optional<geometry::Field> field = quantity_.solve(resolution, estimator_);
        if (field) record(std::move(*field));
        decision = field ? decide() : recover(resolution);
      }
    });
    const bool is_moot = beyond_fixed_ && !result_.lost_at;
    result_.obstacle = !has_ended ? job_.interruption() : is_moot ? "" : decision.obstacle;
    return result_;
  }

 private:
  void record(geometry::Field field) {
    const bool is_refocused = schedule_.refocuses(field.resolution());
    const double change = schedule_.add(std::move(field));
    Refinable::Measure level = quantity_.measure(schedule_.field(), change);
    level.degree = mean_degree(schedule_.field().resolution());
    if (std::isnan(level.tail)) level.tail = schedule_.tail();
    if (const geometry::Mesh& mesh = schedule_.field().mesh(); mesh.is_graded())
      level.tails = mesh.dimension();
    level.is_refocused = is_refocused;
    estimator_.add(level);
    unseen_ = level.unseen;
    newest_error_ = unseen_.feature.empty() ? std::max(estimator_.estimate(), unseen_.error)
                                            : estimator_.estimate() + unseen_.error;
    if (beyond_fixed_) {
      *beyond_fixed_ += level.difference;
    } else {
      quantity_.keep(newest_error_);
      if (schedule_.is_at_fixed_degree()) beyond_fixed_ = 0;
    }
    // One difference can be small by chance.
    result_.error = estimator_.is_established()
                        ? newest_error_ + tuning::sampling_margin * beyond_fixed_.value_or(0)
                        : INFINITY;
    result_.is_established = estimator_.is_established();
    result_.levels += 1;
    result_.inner_errors.clear();
    if (!result_.is_established || beyond_fixed_) return;
    const double everywhere = level.noise + level.unseen.error;
    for (const double share : schedule_.shares())
      result_.inner_errors.push_back(
          std::min(result_.error, everywhere + tuning::inner_margin * share * result_.error));
    result_.inner_errors.pop_back();
  }

  Decision decide() {
    const bool is_met = estimator_.is_established() && (!is_fixed_ || beyond_fixed_) &&
                        quantity_.meets(newest_error_, is_fixed_ ? INFINITY : quantity_.goal());
    Decision decision = is_met ? Decision{} : schedule_.next(estimator_, quantity_.goal());
    if (!is_met && !is_fixed_ && !unseen_.feature.empty() && unseen_.error > quantity_.goal() / 2)
      decision = to_see(decision);
    if (decision.next && node_count(*decision.next) > options_.most_nodes)
      decision = {{}, "the degree is at its limit"};
    quantity_.amend(decision);
    return decision;
  }

  /// Agreement between grids that all miss a feature shows nothing.
  Decision to_see(const Decision& planned) {
    const std::optional<Resolution> usual =
        planned.next ? planned.next : finer(schedule_.field().resolution());
    const std::optional<Resolution> next = usual ? seeing(*usual, unseen_) : std::nullopt;
    if (next && next != usual) estimator_.clear();
    if (next) return {next};
    if (planned.next && !(estimator_.is_established() && estimator_.estimate() < unseen_.error))
      return planned;
    return {{}, fmt::format("no degree resolves the data's feature at {}", unseen_.feature)};
  }

  Decision recover(const Resolution& failed) {
    std::optional<Resolution> next = schedule_.retreat(failed);
    if (!next && !is_fixed_ && ++failures_ <= options_.failures_allowed) next = finer(failed);
    if (next) return {next};
    result_.lost_at = failed;
    return {{}, fmt::format("Newton's method fails at degree {}", fmt::join(spectral::degrees(failed), "x"))};
  }

  solvers::Job& job_;
  Refinable& quantity_;
  const RefineOptions& options_;
  bool is_fixed_;
  DegreeSchedule schedule_;
  ErrorEstimator estimator_;
  double newest_error_ = INFINITY;
  data::Unseen unseen_;
  /// Once the fixed degree is reached: how far the levels after it have moved.
  std::optional<double> beyond_fixed_;
  int failures_ = 0;
  Refined result_;
};

}  // namespace

Refined refine(solvers::Job& job, Refinable& quantity, Resolution first, const RefineOptions& options) {
  return RefinementLoop(job, quantity, options).run(std::move(first));
}

}  // namespace specvmm::refinement
