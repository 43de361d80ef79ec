#include "studies/path/strategies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "continuation/arclength.hpp"
#include "continuation/end_refinement.hpp"
#include "continuation/natural.hpp"
#include "studies/ellipticity.hpp"
#include "studies/path/direct.hpp"
#include "tuning/newton.hpp"
#include "tuning/studies.hpp"

namespace specvmm::studies {
namespace {

using continuation::continue_to;

/// What the strategies on one route share. Each says whether it settled the matter.
class Pathfinder {
 public:
  Pathfinder(Study& study, const Route& route)
      : study_(study),
        route_(route),
        target_(route.target),
        by_eps_(branch_at(target_)),
        scales_(measure_scales(study, by_eps_.system())),
        end_{.form = route.variant.form, .may_fall_back = route.may_fall_back} {}

  PathEnd run() {
    const bool is_full = route_.effort == Effort::full && !route_.variant.is_free;
    // Where the load grows with u or its slope, a turn is the problem's own, and in 2-D no form removes it.
    const bool load_may_help = !route_.variant.is_free && (!route_.may_fall_back || scales_.load_feeds_back);
    const bool may_turn =
        is_full && load_may_help && (!route_.may_fall_back || study_.model().dimension() < 3);
    const equations::Model& model = study_.model();
    const bool is_smoothed = model.flux() != nullptr && model.flux()->is_smoothed();
    const bool is_direct = target_.viscosity == 0 && !std::signbit(target_.viscosity) &&
                           !model.has_determinant() && route_.variant.form != Form::root;
    const bool is_proper = is_direct && model.is_proper(target_.parameters);
    const bool is_last_resort = is_direct && is_full;
    const std::pair<bool (Pathfinder::*)(), bool> strategies[] = {
        {&Pathfinder::go_directly<solve_outright>, is_proper},
        {&Pathfinder::go_directly<solve_from_smoothed>, is_proper && is_smoothed},
        {&Pathfinder::go_directly<raise_size>, is_proper},
        {&Pathfinder::lower_eps, true},
        {&Pathfinder::start_from_g, true},
        {&Pathfinder::raise_load, load_may_help},
        {&Pathfinder::lower_smoothing, is_full && is_smoothed && target_.viscosity != 0},
        {&Pathfinder::follow_load_by_arclength, may_turn},
        {&Pathfinder::follow_eps_by_arclength, may_turn && target_.viscosity != 0},
        {&Pathfinder::go_directly<solve_outright>, is_last_resort},
        {&Pathfinder::go_directly<solve_from_smoothed>, is_last_resort && is_smoothed},
        {&Pathfinder::go_directly<raise_size>, is_last_resort},
        {&Pathfinder::go_directly<march_in_pseudo_time>, is_last_resort},
    };
    for (const auto& [strategy, applies] : strategies) {
      if (applies && (this->*strategy)()) break;
    }
    return std::move(end_);
  }

 private:
  /// Until ε has been tried, which is the judge among several solutions, only one that has no rival counts.
  /// An equation that is degenerate from the start will have none such.
  template <bool (*Strategy)(Branch&, const Scales&)>
  bool go_directly() {
    if (end_.turning) return false;
    Branch branch = branch_at(target_);
    if (!has_tried_eps_) {
      Vector residual(branch.x.size());
      branch.system().evaluate(branch.x, residual);
      if (!is_only_solution(study_.model(), branch.system())) return false;
    }
    return Strategy(branch, scales_) &&
           (has_tried_eps_ ? non_elliptic_share(branch.system(), 0) == 0
                           : is_only_solution(study_.model(), branch.system())) &&
           arrive(branch);
  }

  /// Under the full load, which is all that most problems need.
  bool lower_eps() {
    has_tried_eps_ = true;
    has_start_ = start(by_eps_, scales_);
    if (!has_start_) return false;
    if (reach_eps(by_eps_, true)) return arrive(by_eps_);
    end_.progress =
        fmt::format("Lowering eps got as far as {:.6g}, so try a larger one.", by_eps_.state().viscosity);
    return false;
  }

  /// For an F that is not defined where the usual path starts.
  bool start_from_g() {
    if (has_start_) return false;
    const std::string cause = why_not_finite(by_eps_.field());
    end_.progress = cause.empty() ? "There is none to start from, even at a large eps."
                                  : "F is not finite where the search starts. " + cause;
    Branch direct = branch_at(target_);
    return start_from_boundary(direct) && non_elliptic_share(direct.system(), 0) == 0 && arrive(direct);
  }

  /// Lowers ε under a light load, and raises the load at the final ε.
  bool raise_load() {
    if (!(scales_.load_size > 0) && !scales_.load_feeds_back) return false;
    for (const double share : tuning::light_loads) {
      State light = target_;
      light.share = share;
      Branch branch = branch_at(light);
      Scales scales = scales_;
      scales.starter.laplacian *= share;
      if (!start(branch, scales) || !reach_eps(branch, false)) continue;
      if (continue_to(branch, Parameter::load(), 1, {.step = std::min(0.4, 10 * share), .is_final = true}))
        return arrive(branch);
      by_load_ = std::move(branch);
      break;
    }
    return false;
  }

  /// A flux that is steep at ∇u = 0, as the p-Laplacian's is for p near 1, defeats Newton's method unless it
  /// is smoothed at first.
  bool lower_smoothing() {
    State smooth = target_;
    smooth.least_smoothing = typical_slope(by_eps_);
    Branch branch = branch_at(smooth);
    return start(branch, scales_) && reach_eps(branch, false) && sharpen(branch, target_) && arrive(branch);
  }

  /// From where raising the load stuck: to the target after all, or to the turn that stopped it.
  bool follow_load_by_arclength() {
    if (!by_load_) return false;
    by_load_->release(Parameter::load());
    const double reached = by_load_->p();
    if (follow(*by_load_, 1, reached)) return true;
    const std::optional<std::string> name = study_.model().load_parameter();
    const double full = name ? target_.parameters.at(*name) : 1;
    end_.progress +=
        name ? fmt::format(" At the final eps, raising {} got as far as {:.6g}.", *name, reached * full)
             : fmt::format(" At the final eps, the load could not be raised beyond {:.8g} of it.", reached);
    // A turn in a parameter that the user knows says more than one in ε would.
    if (!end_.turning || !name) return false;
    end_.turning->parameter = *name;
    end_.turning->value *= full;
    if (end_.turning->followed_to) *end_.turning->followed_to *= full;
    end_.turning->error *= std::abs(full);
    return true;
  }

  bool follow_eps_by_arclength() {
    by_eps_.release(Parameter::viscosity(target_.viscosity));
    std::optional<continuation::Turning> in_load = end_.turning;
    if (has_start_ && follow(by_eps_, std::log(std::abs(target_.viscosity)), 1)) return true;
    if (!end_.turning) end_.turning = std::move(in_load);
    return false;
  }

  /// At the first node where it is not.
  [[nodiscard]] std::string why_not_finite(const Field& field) const {
    const geometry::Mesh& mesh = field.mesh();
    galerkin::Jets jets(mesh, galerkin::Jets::Over::all_nodes,
                        formula::gradient_slots(mesh.dimension()) | formula::hessian_slots(mesh.dimension()));
    const formula::Jet jet = jets.compute(mesh, field.values().data());
    const spectral::Coordinates positions = mesh.positions();
    for (std::size_t i = 0; i < field.values().size(); ++i) {
      const spectral::Point position = spectral::point_at(positions, i);
      if (max_abs(position) == 1) continue;
      std::array<double, formula::slot_count> there{field.offset()};
      for (int slot = 0; slot < formula::slot_count; ++slot)
        there[slot] += jet[slot] != nullptr ? jet[slot][i] : 0;
      std::string cause =
          study_.model().why_not_finite(target_.parameters, mesh.region().point(position), there);
      if (!cause.empty()) return cause;
    }
    return "";
  }

  Branch branch_at(const State& state) { return study_.branch(route_.resolution, route_.variant, state); }

  bool arrive(Branch& branch) {
    branch.system().set(target_);
    end_.branch = std::move(branch);
    end_.turning.reset();
    return true;
  }

  /// A solution at ε = 0 is kept only if the equation is elliptic at every node.
  bool reach_eps(Branch& branch, bool is_final) {
    const double eps = target_.viscosity;
    if (eps != 0) return continue_to(branch, Parameter::viscosity(eps), eps, {tuning::decade, is_final});
    solvers::NewtonOptions options = tuning::jump_to_zero;
    if (branch.form() == Form::root) options.max_steps = tuning::root_form_steps;
    return continue_to_zero(branch, route_.variant.is_free ? 3 : 6, {tuning::decade}, [&] {
      return branch.correct(options).converged && non_elliptic_share(branch.system(), 0) == 0;
    });
  }

  bool follow(Branch& branch, double goal, double p_scale) {
    const double direction = goal > branch.p() ? 1 : -1;
    std::optional<Branch> origin;
    if (branch.system().may_grade()) origin = branch.clone();
    continuation::ArclengthContinuation arc(branch, direction, p_scale);
    bool has_arrived = false;
    // Up to the goal or to the next turn away from it. Says whether that is a turn, and confirmed.
    const auto follow_to_turn = [&] {
      for (int step = 0; step < 200 && arc.advance(); ++step) {
        const double p = arc.point().p;
        if (direction * (p - goal) >= 0) {
          has_arrived = arc.settle(goal) && arrive(branch);
          return false;
        }
        if (arc.turned()) {
          std::optional<solvers::Turn> turn = arc.locate_turn();
          Branch at_turn = branch.clone();
          end_.turning.reset();
          has_arrived =
              turn && pass_or_confirm(at_turn, refine_turn_before(at_turn, *turn, goal, p_scale), goal);
          return end_.turning.has_value();
        }
        if (!branch.parameter().is_logarithmic()) arc.set_scale(std::max(p, 1e-300));
      }
      return false;
    };
    for (int turns = 0; turns < 5 && follow_to_turn(); ++turns) {
      bool is_back = false;
      study_.attempt([&] { is_back = come_back(arc, branch, direction); },
                     study_.work() + tuning::work_beyond_a_turn[study_.model().dimension() - 1]);
      if (study_.is_cut()) throw OutOfTime{};
      if (!is_back) break;
      end_.turning.reset();
    }
    if (has_arrived || !origin || (end_.turning && !end_.turning->lost_at)) return has_arrived;
    const auto accuracy = [&](double p) {
      return direction * (p - goal) > 0 ? std::abs(p - goal) : accuracy_for(p, goal, 1e-3);
    };
    Branch at_end = origin->clone();
    continuation::Turning end = refine_end(at_end, direction, p_scale, accuracy, false);
    if (direction * (end.value - goal) < 0) return pass_or_confirm(at_end, std::move(end), goal);
    origin->regrid(at_end.resolution());
    const auto correct = [&] { return origin->correct(tuning::undamped.to(1e-8)); };
    return continue_to(*origin, origin->parameter(), goal,
                       {.step = std::abs(goal - origin->p()), .correct = correct}) &&
           arrive(*origin);
  }

  /// Follows a branch that has turned away from the goal, until it turns towards it again.
  bool come_back(continuation::ArclengthContinuation& arc, const Branch& branch, double direction) {
    const Parameter& parameter = branch.parameter();
    for (int step = 0; step < 200 && arc.advance() && (parameter.is_logarithmic() || arc.point().p > 0);
         ++step) {
      if (direction * arc.point().dp > 0) return true;
      end_.turning->followed_to = parameter.value(arc.point().p);
      if (!parameter.is_logarithmic()) arc.set_scale(arc.point().p);
    }
    return false;
  }

  /// Of a turn, enough to tell on which side of the goal it is.
  [[nodiscard]] double accuracy_for(double value, double goal, double least) const {
    return std::min(std::max(study_.settings().tol, least) * std::abs(value), std::abs(value - goal) / 3);
  }

  continuation::Turning refine_turn_before(Branch& branch, const solvers::Turn& turn, double goal,
                                           double p_scale) const {
    const double goal_value = branch.parameter().value(goal);
    if (branch.parameter().name == "eps") branch.release(Parameter::named("eps", goal_value));
    return refine_turn(
        branch, turn, p_scale, [&](double value) { return accuracy_for(value, goal_value, 1e-5); }, false);
  }

  /// A turn may lie just beyond the goal, or move there as the degree rises.
  bool pass_or_confirm(Branch& branch, continuation::Turning turning, double goal) {
    const double goal_value = branch.parameter().value(goal);
    const solvers::BranchPoint& point = turning.turn.point;
    const double squared_distance = 2 * (goal - point.p) / turning.turn.curvature;
    if (squared_distance > 0) {
      combine(1, point.x, -std::sqrt(squared_distance), point.dx, branch.x);
      branch.move_to(goal);
      return branch.correct({1e-7}).converged && arrive(branch);
    }
    if (turning.is_confirmed && turning.error < std::abs(turning.value - goal_value))
      end_.turning = std::move(turning);
    return false;
  }

  Study& study_;
  const Route& route_;
  const State& target_;
  Branch by_eps_;
  Scales scales_;
  bool has_tried_eps_ = false;
  bool has_start_ = false;
  std::optional<Branch> by_load_;
  PathEnd end_;
};

}  // namespace

PathEnd try_strategies(Study& study, const Route& route) { return Pathfinder(study, route).run(); }

}  // namespace specvmm::studies
