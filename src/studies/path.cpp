#include "studies/path.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "studies/diagnostics.hpp"
#include "studies/starter.hpp"
#include "studies/trace.hpp"
#include "studies/walk.hpp"

namespace specvmm::studies {
namespace {

const double decade = std::log(10.0);

/// The two paths to one target in one form: lowering ε under the full load, and raising the load at the final
/// ε.
class Paths {
 public:
  Paths(Study& study, const galerkin::State& target, const Resolution& resolution, Form form)
      : target_(target),
        resolution_(resolution),
        by_eps_(study, resolution, form, target),
        scales_(measure_scales(by_eps_)) {
    end_.form = form;
  }

  [[nodiscard]] const Scales& scales() const { return scales_; }
  PathEnd take_end() { return std::move(end_); }

  /// With long steps, which is all that most problems need.
  bool walk_paths() {
    eps_started_ = start(by_eps_, scales_);
    if (eps_started_ && lower_eps(by_eps_)) return arrive(by_eps_);
    end_.progress = "No first solution was found, even at a large eps.";
    if (eps_started_) {
      end_.progress = fmt::format("Lowering eps got as far as {:.6g}.", by_eps_.state().viscosity);
    }
    if (!(scales_.load_size > 0) && !scales_.load_feeds_back) return false;
    for (const double share : {0.3, 0.02, 1e-4}) {
      galerkin::State light = target_;
      light.share = share;
      Tracker tracker(by_eps_.study(), resolution_, end_.form, light);
      Scales scales = scales_;
      scales.starter.laplacian *= share;
      if (!start(tracker, scales) || !lower_eps(tracker)) continue;
      tracker.hold({});
      if (walk(tracker, 1, std::min(0.4, 10 * share))) return arrive(tracker);
      by_load_ = std::move(tracker);
      break;
    }
    return false;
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
              : fmt::format(" At the final eps, raising the load got to {:.4g}% of it.", 100 * share);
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

  bool lower_eps(Tracker& tracker) {
    if (target_.viscosity == 0) return lower_eps_to_zero(tracker);
    tracker.hold(Knob::viscosity(target_.viscosity));
    return walk(tracker, std::log(std::abs(target_.viscosity)), decade);
  }

  /// Tries ε = 0 after each decade, and keeps the answer if the equation is elliptic there.
  bool lower_eps_to_zero(Tracker& tracker) {
    tracker.hold(Knob::viscosity(scales_.viscosity));
    for (int decades = 0; decades < 8; ++decades) {
      const galerkin::State viscous = tracker.state();
      const Vector x = tracker.x;
      galerkin::State state = viscous;
      state.viscosity = 0;
      tracker.system().set(state);
      tracker.study().announce("moving eps", 0, tracker.grid().resolution());
      if (tracker.correct({1e-4, 20, 1.0 / 16, 0.05}).converged &&
          non_elliptic_share(tracker.system(), 0) == 0)
        return true;
      tracker.system().set(viscous);
      tracker.x = x;
      if (!walk(tracker, tracker.p() - decade, decade)) break;
    }
    return false;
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

}  // namespace

PathEnd find_path(Study& study, const galerkin::State& target, const Resolution& resolution) {
  const bool has_forms = study.model().has_determinant();
  Paths paths(study, target, resolution,
              has_forms && study.form() == Form::elliptic ? Form::elliptic : Form::plain);
  if (paths.walk_paths()) return paths.take_end();

  // Where the load grows with u or its slope, a turn in 2-D is the problem's own, and no form removes it.
  const bool may_fall_back = has_forms && study.form() == Form::automatic && paths.scales().load_max <= 0;
  const bool expects_turn = study.model().dimension() == 2 && paths.scales().load_feeds_back;
  PathEnd plain;
  if (!may_fall_back || expects_turn) paths.trace_paths();
  plain = paths.take_end();
  if (!may_fall_back || plain.tracker || plain.turning) return plain;

  Paths elliptic(study, target, resolution, Form::elliptic);
  if (!elliptic.walk_paths()) elliptic.trace_paths();
  return elliptic.take_end();
}

}  // namespace specvmm::studies
