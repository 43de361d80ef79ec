#include "specvmm/limit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "continuation/solution_refinement.hpp"
#include "equations/root_form.hpp"
#include "specvmm/errors.hpp"
#include "studies/boundary_checks.hpp"
#include "studies/ellipticity.hpp"
#include "studies/fold/search.hpp"
#include "studies/limit/convergence_table.hpp"
#include "studies/path/path.hpp"
#include "studies/path/starter.hpp"
#include "studies/report.hpp"
#include "tuning/studies.hpp"

namespace specvmm {
namespace studies {
namespace {

/// Gathers answers from ε = 0 itself and from descents in ε, and keeps the best.
class Limit {
 public:
  Limit(Study& study, const LimitRequest& request)
      : study_(study),
        request_(request),
        table_(study.model()),
        coarse_(study.coarsest()),
        sign_(std::copysign(1.0, study.model().parameters().at("eps"))) {
    if (request.fold) sweep_.emplace(study, *request.fold);
  }

  void run(LimitResult& result) {
    const bool is_free_to_choose = study_.form() == Form::automatic && is_load_negative(study_, state_at(0));
    const bool has_root = is_free_to_choose && equations::has_root_form(study_.model());
    // In 3-D the plain determinant has no small ε.
    const bool needs_elliptic =
        is_free_to_choose && study_.model().dimension() == 3 && study_.model().has_determinant();

    within(tuning::longer_work_share, [&] { sweep_ ? find_fold_at_zero(has_root) : solve_at_zero(); });
    if (turning_) return report(result);
    if (zero_ && is_certain_) best_ = zero_;
    const bool is_settled = best_ && std::isfinite(best_->error());
    if (!is_settled || request_.history) {
      within(!has_root || is_settled ? 1 : tuning::plain_work_share,
             [&] { descend(needs_elliptic ? Form::elliptic : study_.first_form()); });
    }
    if (has_root && !is_settled && !is_done()) within(1, [&] { descend(Form::root); });
    const auto zero_wins = [&] {
      return (zero_ || start_of_zero_) && (!zero_ || agrees(*zero_)) &&
             (!best_ || !zero_ || zero_->error() < best_->error());
    };
    if (zero_wins() && zero_wants_work_ && !is_done()) within(1, [&] { refine_zero(1); });
    if (zero_ && request_.history) table_.add_zero(*zero_);
    if (zero_ && zero_wins()) best_ = zero_;
    report(result);
  }

 private:
  /// Whether the task ended before this share of all the planned work was done.
  bool within(double share, const std::function<void()>& task) {
    const double work = share * tuning::limit_work;
    return study_.attempt(task, work) && study_.work() < work;
  }

  [[nodiscard]] galerkin::State state_at(double size) const {
    galerkin::State state = study_.target();
    state.parameters.at("eps") = state.viscosity = sign_ * size;
    return state;
  }

  [[nodiscard]] bool is_met(const Candidate& candidate) const {
    return candidate.error() <= study_.settings().tol * candidate.size();
  }
  [[nodiscard]] bool is_done() const { return best_ && is_met(*best_); }

  /// Whether the answer at ε = 0 is within the errors of the descents' best.
  [[nodiscard]] bool agrees(const Candidate& zero) const {
    if (!best_) return true;
    const double gap =
        zero.critical ? std::abs(*zero.critical - *best_->critical) : distance(zero.field, best_->field);
    return gap <= zero.error() + best_->error();
  }

  /// The root form has no solution but the limit.
  void find_fold_at_zero(bool has_root) {
    const Found found =
        search_for_turn(study_, *sweep_, state_at(0), study_.form(), study_.settings().tol, false);
    failure_at_zero_ = found.message;
    if (!found.branch) return;
    zero_ = {found.branch->field(), found.branch->state().parameters, study_.first_form(),
             found.turning.value, found.turning.error};
    zero_->obstacle = found.turning.obstacle;
    is_certain_ = has_root;
  }

  void solve_at_zero() {
    PathEnd end = find_path(study_, state_at(0), coarse_, study_.form());
    if (end.turning && end.form == Form::root) turning_ = {state_at(0), *end.turning};
    if (!end.branch) return;
    // A constant solves the equation at every ε.
    is_certain_ = end.branch->form() == Form::root ||
                  is_only_solution(study_.model(), end.branch->system()) || end.branch->field().range() == 0;
    check_free_sides(study_.model(), end.branch->system());
    start_of_zero_ = std::move(end.branch);
    refine_zero(is_certain_ ? 1 : tuning::zero_work_share);
  }

  void refine_zero(double share) {
    const auto refine = [&](double tolerance, double most_nodes) {
      Branch branch = start_of_zero_->clone();
      const continuation::RefinedSolution refined =
          refine_solution(branch, tolerance, {.most_nodes = most_nodes});
      if (refined.levels > 1 && (!zero_ || refined.error < zero_->error()))
        zero_ = {*refined.field,      branch.state().parameters,
                 study_.first_form(), std::nullopt,
                 refined.error,       0,
                 std::nullopt,        refined.inner_errors,
                 refined.obstacle,    refined.imbalance};
    };
    const double tol = study_.settings().tol;
    zero_wants_work_ =
        !within(share, [&] { refine(tol, INFINITY); }) && share < 1 && !(zero_ && is_met(*zero_));
    if (zero_ && is_met(*zero_) && tol > 1e-13) refine(1e-13, tuning::cheap_nodes[coarse_.size() - 1]);
  }

  /// At the largest power of ten that is small for this problem and has a solution.
  std::optional<Strand> first_strand(Form form) {
    const Scales scales = measure_scales(study_, *study_.discretise(coarse_, {form}, state_at(0)));
    double size =
        std::pow(10.0, std::floor(std::log10(tuning::first_limit_viscosity * std::abs(scales.viscosity))));
    std::optional<Strand> strand;
    for (int attempt = 0; attempt < (sweep_ ? 2 : 6) && !strand; ++attempt, size /= 10) {
      const galerkin::State state = state_at(tidy(size));
      if (sweep_) {
        Found found = search_for_turn(study_, *sweep_, state, form, 1e-3, false);
        failure_ = found.message;
        if (found.branch)
          strand.emplace(std::move(*found.branch), found.turning.turn,
                         sweep_->scale_at(found.turning.turn.point.p));
        continue;
      }
      PathEnd end = find_path(study_, state, coarse_, form);
      if (end.branch) strand.emplace(std::move(*end.branch));
      if (end.turning) turning_ = {state, *end.turning};
      failure_ = "No solution was found. " + end.progress;
    }
    if (strand) {
      failure_.clear();
      turning_.reset();
    }
    return strand;
  }

  /// Where the grid's error is the larger part, it may be confined to a corner. So an answer with a smaller
  /// effect of ε is preferred even if its total is a little worse.
  bool offer(const Candidate& candidate) {
    const bool is_better =
        !best_ || candidate.error() < best_->error() ||
        (candidate.error() < 1.3 * least_error_ && candidate.from_eps < 0.5 * best_->from_eps);
    if (!std::isfinite(candidate.error()) || !is_better || (is_done() && !is_met(candidate))) return false;
    least_error_ = std::min(least_error_, candidate.error());
    best_ = candidate;
    return true;
  }

  void descend(Form form) {
    std::optional<Strand> strand = first_strand(form);
    if (!strand) return;
    // A descent that only judges the answer at ε = 0 need leave no room for the effect of ε.
    const bool only_judges = zero_ && is_met(*zero_) && !request_.history;
    Descent descent(std::move(*strand), only_judges ? 1 : tuning::descent_grid_share);
    double least = INFINITY;
    for (int stage = 0, idle = 0; stage < (sweep_ ? 30 : 16) && idle < 2; ++stage) {
      const std::optional<Candidate> candidate = descent.advance();
      if (!candidate) return;
      if (request_.history) table_.add(descent);
      const bool helps = offer(*candidate) || candidate->error() < 0.8 * least || stage < (sweep_ ? 10 : 5);
      least = std::min(least, candidate->error());
      idle = helps ? 0 : idle + 1;
      if (!std::isfinite(candidate->error())) continue;
      const bool cannot_catch_up =
          zero_ && std::isfinite(zero_->error()) &&
          (!zero_wants_work_ || is_met(*zero_) || candidate->from_eps > 100 * zero_->error());
      const bool is_confirmed = cannot_catch_up && agrees(*zero_) && stage >= (request_.history ? 4 : 3);
      if (is_confirmed || is_met(*candidate) || candidate->from_eps < 3e-3 * candidate->from_grid) return;
    }
  }

  void report(LimitResult& result) {
    result.history = table_.take();
    if (!best_) {
      if (turning_) return report_turning(turning_->second, turning_->first, result);
      result.message =
          study_.is_cut() ? fmt::format("No estimate of the limit was reached within max-seconds = {:g}.",
                                        study_.settings().max_seconds)
          : !failure_at_zero_.empty() ? "At eps = 0: " + failure_at_zero_
          : failure_.empty()
              ? "The solutions could not be followed to a small enough eps, or do not converge as it falls."
              : failure_;
      return;
    }
    formula::Parameters parameters = best_->parameters;
    result.eps = std::exchange(parameters.at("eps"), 0) + 0.0;
    describe(best_->field, study_.model(), parameters, result);
    result.form = best_->form;
    result.rate = best_->rate;
    result.critical = best_->critical;
    if (sweep_) result.critical_parameter = sweep_->parameter.name;
    result.error_estimate = best_->error();
    result.inner_errors = best_->inner_errors;
    conclude(study_,
             is_done() ? ""
             : is_certain_ && !best_->obstacle.empty()
                 ? best_->obstacle
                 : "a smaller eps or a higher degree no longer helps, or would take too long",
             best_->size(), sweep_ ? "the critical value" : "the range of u", result);
    report_imbalance(study_, best_->imbalance, best_->size(), result);
    check_branch(result);
  }

  void check_branch(const Result& result) {
    const equations::Model& model = study_.model();
    if (!model.has_determinant() && !equations::has_root_form(model)) return;
    const char* wanted = sign_ > 0 ? "convex" : "concave";
    const double right = sign_ > 0 ? result.max_eigenvalue : -result.min_eigenvalue;
    const double wrong = sign_ > 0 ? -result.min_eigenvalue : result.max_eigenvalue;
    if (wrong > 0.1 * std::max(right, 0.0) && wrong > 0) {
      study_.warn(fmt::format(
          "The answer is not {}: away from the boundary its Hessian has eigenvalues from {:.3g} to {:.3g}.",
          wanted, result.min_eigenvalue, result.max_eigenvalue));
    }
    if (const Bend bend = bend_of_g(model, best_->parameters);
        bend != Bend::straight && bend != (sign_ > 0 ? Bend::convex : Bend::concave)) {
      study_.warn(fmt::format(
          "g is not {0} along the edges, so the {0} limit cannot take its values: it jumps at the "
          "boundary.{1}",
          wanted,
          bend == Bend::mixed || model.dimension() == 3 ? "" : " The other sign of eps suits this g."));
    }
  }

  Study& study_;
  const LimitRequest& request_;
  std::optional<Sweep> sweep_;
  ConvergenceTable table_;
  Resolution coarse_;
  double sign_;
  /// Whether the solve at ε = 0 was interrupted.
  bool zero_wants_work_ = false;
  /// The first solution at ε = 0, and whether no other can be the limit.
  std::optional<Branch> start_of_zero_;
  bool is_certain_ = false;
  std::optional<Candidate> zero_, best_;
  double least_error_ = INFINITY;
  /// Why a descent could not start.
  std::string failure_;
  /// Why no fold was found at ε = 0.
  std::string failure_at_zero_;
  std::optional<std::pair<State, continuation::Turning>> turning_;
};

}  // namespace
}  // namespace studies

LimitResult limit(const Problem& problem, const LimitRequest& request, const Settings& settings) {
  if (!settings.degree.empty())
    throw InvalidInput("degree", "the limit chooses its degrees itself, as eps falls");
  if (request.fold && request.fold->parameter == "eps")
    throw InvalidInput("fold", "eps goes to 0, so the fold must be in another parameter");
  validate(problem);
  Problem at_zero = problem;
  at_zero.eps = std::copysign(0.0, problem.eps);
  studies::Study study(at_zero, settings);
  LimitResult result;
  studies::Limit(study, request).run(result);
  study.finish(result);
  return result;
}

}  // namespace specvmm
