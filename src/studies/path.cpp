#include "studies/path.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "studies/diagnostics.hpp"
#include "studies/starter.hpp"
#include "studies/trace.hpp"
#include "studies/walk.hpp"
#include "studies/zero_path.hpp"

namespace specvmm::studies {
namespace {

constexpr double arrival_tolerance = 1e-6;
const double decade = std::log(10.0);

/// The two paths to one target in one form: lowering ε under the full load, and raising the load at the final
/// ε.
class Paths {
 public:
  Paths(Study& study, const galerkin::State& target, const Resolution& resolution, galerkin::Variant variant)
      : target_(target),
        resolution_(resolution),
        by_eps_(study, resolution, variant, target),
        scales_(measure_scales(by_eps_)) {
    end_.form = variant.form;
  }

  [[nodiscard]] const Scales& scales() const { return scales_; }
  PathEnd take_end() { return std::move(end_); }

  /// The walks take long steps, which is all that most problems need.
  bool walk_in_eps() {
    eps_started_ = start(by_eps_, scales_);
    if (eps_started_ && lower_eps(by_eps_, arrival_tolerance)) return arrive(by_eps_);
    if (eps_started_) {
      end_.progress =
          fmt::format("Lowering eps got as far as {:.6g}, so try a larger one.", by_eps_.state().viscosity);
      return false;
    }
    by_eps_.hold({Knob::Kind::blend, "blend"});
    Vector residual(by_eps_.x.size());
    by_eps_.move_to(1);
    by_eps_.system().evaluate(by_eps_.x, residual);
    end_.progress =
        std::isfinite(max_abs(residual))
            ? "There is none to start from, even at a large eps."
            : "F is not finite where the search starts. Near the boundary the extra condition can make u "
              "non-convex, so write det = f^2 for sqrt(det) = f, and the like, or give a bc-value that suits "
              "u.";
    Tracker direct(by_eps_.study(), resolution_, by_eps_.variant(), target_);
    return start_from_boundary(direct) && non_elliptic_share(direct.system(), 0) == 0 && arrive(direct);
  }

  bool walk_in_load() {
    if (!(scales_.load_size > 0) && !scales_.load_feeds_back) return false;
    for (const double share : {0.3, 0.02, 1e-4}) {
      galerkin::State light = target_;
      light.share = share;
      Tracker tracker(by_eps_.study(), resolution_, by_eps_.variant(), light);
      Scales scales = scales_;
      scales.starter.laplacian *= share;
      if (!start(tracker, scales) || !lower_eps(tracker, on_the_way.tolerance)) continue;
      tracker.hold({});
      if (walk(tracker, 1, std::min(0.4, 10 * share), arrival_tolerance)) return arrive(tracker);
      by_load_ = std::move(tracker);
      break;
    }
    return false;
  }

  /// A flux that is steep at ∇u = 0, as the p-Laplacian's is for p near 1, defeats Newton's method unless it
  /// is smoothed at first.
  bool walk_in_smoothing() {
    galerkin::State smooth = target_;
    const double metric = by_eps_.grid().metric(0);
    smooth.least_smoothing = by_eps_.system().magnitude(by_eps_.x) * metric;
    Tracker tracker(by_eps_.study(), resolution_, by_eps_.variant(), smooth);
    if (!start(tracker, scales_) || !lower_eps(tracker, on_the_way.tolerance)) return false;
    tracker.hold({Knob::Kind::smoothing, "the smoothing", 1});
    const auto enough = [&] {
      return std::log(std::max(target_.smoothing * tracker.system().magnitude(tracker.x) * metric,
                               target_.least_smoothing));
    };
    for (int decades = 0; decades < 30 && tracker.p() > enough(); ++decades) {
      if (!walk(tracker, tracker.p() - decade, decade / 2)) return false;
    }
    return tracker.p() <= enough() && arrive(tracker);
  }

  /// By arclength from where the walks stuck: to the target after all, or to the turn that stops them.
  bool trace_paths() {
    const std::optional<std::string> load_parameter = by_eps_.study().model().load_parameter();
    if (by_load_) {
      if (trace_to(*by_load_, 1, by_load_->p())) return true;
      const double share = by_load_->p();
      end_.progress +=
          load_parameter
              ? fmt::format(" At the final eps, raising {} got as far as {:.6g}.", *load_parameter,
                            share * target_.parameters.at(*load_parameter))
              : fmt::format(" At the final eps, the load could not be raised beyond {:.8g} of it.", share);
      if (end_.turning && load_parameter) {
        const double full = target_.parameters.at(*load_parameter);
        end_.turning->parameter = *load_parameter;
        end_.turning->value *= full;
        end_.turning->error *= std::abs(full);
        return false;
      }
    }
    if (!eps_started_ || target_.viscosity == 0) return false;
    by_eps_.hold(Knob::viscosity(target_.viscosity));
    return trace_to(by_eps_, std::log(std::abs(target_.viscosity)), 1);
  }

 private:
  bool arrive(Tracker& tracker) {
    tracker.system().set(target_);
    end_.tracker = std::move(tracker);
    end_.turning.reset();
    return true;
  }

  bool lower_eps(Tracker& tracker, double tolerance) {
    if (target_.viscosity == 0) return lower_eps_to_zero(tracker);
    tracker.hold(Knob::viscosity(target_.viscosity));
    return walk(tracker, std::log(std::abs(target_.viscosity)), decade, tolerance);
  }

  bool trace_to(Tracker& tracker, double goal, double p_scale) {
    const double direction = goal > tracker.p() ? 1 : -1;
    Trace trace(tracker, direction, p_scale);
    for (int step = 0; step < 100 && trace.advance(); ++step) {
      if (direction * (trace.point().p - goal) >= 0) return trace.settle(goal) && arrive(tracker);
      if (!trace.turned()) continue;
      std::optional<solvers::Turn> turn = trace.locate_turn();
      return turn && pass_or_confirm(tracker, std::move(*turn), goal, p_scale);
    }
    return false;
  }

  /// A turn may lie just beyond the goal, or move there as the degree rises.
  bool pass_or_confirm(Tracker& tracker, solvers::Turn turn, double goal, double p_scale) {
    const double goal_value = tracker.knob().value(goal);
    if (tracker.knob().kind == Knob::Kind::viscosity) tracker.hold(Knob::parameter("eps", goal_value));
    const auto accuracy = [&](double value) {
      return std::min(std::max(tracker.study().settings().tol, 1e-5) * std::abs(value),
                      std::abs(value - goal_value) / 3);
    };
    Turning turning = refine_turn(tracker, std::move(turn), p_scale, accuracy, false);
    const solvers::BranchPoint& point = turning.turn.point;
    const double squared_distance = 2 * (goal - point.p) / turning.turn.curvature;
    if (squared_distance > 0) {
      combine(1, point.x, -std::sqrt(squared_distance), point.dx, tracker.x);
      tracker.move_to(goal);
      return tracker.correct({1e-7}).converged && arrive(tracker);
    }
    if (turning.is_confirmed && turning.error < std::abs(turning.value - goal_value))
      end_.turning = std::move(turning);
    return false;
  }

  galerkin::State target_;
  Resolution resolution_;
  Tracker by_eps_;
  Scales scales_;
  bool eps_started_ = false;
  std::optional<Tracker> by_load_;
  PathEnd end_;
};

Resolution finer_of(Resolution one, const Resolution& other) {
  for (std::size_t a = 0; a < one.size(); ++a) one[a].degree = std::max(one[a].degree, other[a].degree);
  return one;
}

Resolution doubled(Resolution resolution) {
  for (spectral::AxisSpec& axis : resolution)
    axis = {axis.basis, 2 * axis.degree - 1, {std::max(axis.map.q, 1.2)}};
  return resolution;
}

}  // namespace

PathEnd find_path(Study& study, const galerkin::State& posed, Resolution coarse, Form wanted, Effort effort) {
  const bool has_forms = study.model().has_determinant();
  const Form form = wanted == Form::root || (has_forms && wanted == Form::elliptic) ? wanted : Form::plain;
  galerkin::State target = posed;
  if (const auto variant = target.viscosity == 0 ? variant_for_zero(study, target, coarse) : std::nullopt) {
    Paths paths(study, target,
                variant->form == Form::root
                    ? finer_of(coarse, coarsest(study.data_for(*variant), coarse[0].basis))
                    : coarse,
                *variant);
    const bool arrived =
        paths.walk_in_eps() || (variant->form == Form::root &&
                                (paths.walk_in_load() || (effort == Effort::full && paths.trace_paths())));
    PathEnd end = paths.take_end();
    if (arrived || end.turning || (variant->form == Form::root && effort == Effort::quick)) return end;
  }
  if (form == Form::root) coarse = finer_of(coarse, coarsest(study.data_for({form}), coarse[0].basis));
  // A coarse grid has solutions and turns of its own, so a path that fails is tried again on a finer one.
  const double most_nodes = study.model().dimension() == 2 ? 3e3 : 2e4;
  PathEnd end;
  bool may_fall_back = has_forms && wanted == Form::automatic;
  for (Resolution resolution = coarse;; resolution = doubled(resolution)) {
    Paths paths(study, target, resolution, {form});
    may_fall_back = may_fall_back && paths.scales().is_load_negative;
    const bool load_may_help = !may_fall_back || paths.scales().load_feeds_back;
    if (paths.walk_in_eps() || (load_may_help && paths.walk_in_load())) {
      end = paths.take_end();
      end.may_fall_back = may_fall_back;
      return end;
    }
    if (effort == Effort::quick) return paths.take_end();
    if (study.model().equation(form)->has_flux() && paths.walk_in_smoothing()) return paths.take_end();
    // Where the load grows with u or its slope, a turn in 2-D is the problem's own, and no form removes it.
    if (!may_fall_back || (study.model().dimension() == 2 && paths.scales().load_feeds_back))
      paths.trace_paths();
    end = paths.take_end();
    if (end.tracker || end.turning) return end;
    if (node_count(doubled(resolution)) > most_nodes) break;
  }
  if (!may_fall_back) return end;
  Paths elliptic(study, target, coarse, {Form::elliptic});
  if (!elliptic.walk_in_eps() && !elliptic.walk_in_load()) elliptic.trace_paths();
  return elliptic.take_end();
}

}  // namespace specvmm::studies
