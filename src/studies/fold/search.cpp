#include "studies/fold/search.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/suggest.hpp"
#include "continuation/arclength.hpp"
#include "continuation/end_refinement.hpp"
#include "specvmm/errors.hpp"
#include "studies/path/path.hpp"
#include "studies/path/warm_start.hpp"

namespace specvmm::studies {
namespace {

double checked_start(const equations::Model& model, const std::string& name) {
  const auto found = model.parameters().find(name);
  if (found == model.parameters().end()) {
    std::vector<std::string> names;
    for (const auto& entry : model.parameters()) names.push_back(entry.first);
    throw InvalidInput(
        "param", fmt::format("'{}' is not a parameter with a number for its value. The choices are: {}.{}",
                             name, fmt::join(names, ", "), suggestion(name, names)));
  }
  if (name == "eps" && found->second == 0) throw InvalidInput("eps", "a search in eps cannot start at 0");
  if (name != "eps" && !model.equation_uses(name) && !model.domain_uses(name) && !model.sides().use(name) &&
      !model.bc_value().uses(name)) {
    throw InvalidInput("param", fmt::format("the problem does not depend on '{}'", name));
  }
  return found->second;
}

/// The search in one direction from the start.
class Arm {
 public:
  Arm(Branch branch, const Sweep& sweep, double direction)
      : branch_(std::move(branch)),
        sweep_(sweep),
        direction_(direction),
        arc_(branch_, direction, sweep.scale_at(branch_.p())) {}

  [[nodiscard]] bool is_done() const { return !end_.empty(); }
  [[nodiscard]] bool is_lost() const { return is_lost_; }
  /// How far it came and why it stopped.
  [[nodiscard]] const std::string& end() const { return end_; }
  Branch& branch() { return branch_; }

  /// One step, and the turn if it passed one in range.
  std::optional<solvers::Turn> advance() {
    arc_.set_scale(sweep_.scale_at(branch_.p()));
    const bool moved = ++steps_ <= 300 && arc_.advance();
    const double p = branch_.p();
    if (moved && arc_.turned()) {
      std::optional<solvers::Turn> turn = arc_.locate_turn();
      if (turn && sweep_.contains(turn->point.p)) return turn;
      if (!turn) lose(p);
      if (turn) leave();
    } else if (moved && direction_ * (p - (direction_ > 0 ? sweep_.highest : sweep_.lowest)) >= 0) {
      leave();
    } else if (!moved && !branch_.move_to(p + direction_ * 0.01 * sweep_.scale_at(p))) {
      end_ = fmt::format("to {:.6g}, where the problem stops being defined", sweep_.parameter.value(p));
    } else if (!moved) {
      lose(p);
    }
    return std::nullopt;
  }

  void lose(double p) {
    is_lost_ = true;
    end_ = fmt::format(
        "to {:.6g}, where it is lost for lack of resolution, so a fold beyond that is not ruled out",
        sweep_.parameter.value(p));
  }

 private:
  void leave() {
    end_ = fmt::format("to {:.6g}, the end of the range",
                       sweep_.parameter.value(direction_ > 0 ? sweep_.highest : sweep_.lowest));
  }

  Branch branch_;
  const Sweep& sweep_;
  double direction_;
  continuation::ArclengthContinuation arc_;
  int steps_ = 0;
  bool is_lost_ = false;
  std::string end_;
};

class Search {
 public:
  Search(Study& study, const Sweep& sweep, const State& state, Form form, double tolerance)
      : study_(study), sweep_(sweep), state_(state), form_(form), tolerance_(tolerance) {}

  /// A guess is taken for the solution at a nearby fold, whose null vector resembles it.
  std::optional<Found> from_guess() {
    std::optional<Branch> branch = adopt_guess(study_, state_);
    if (!branch || max_abs(branch->x) == 0) return std::nullopt;
    branch->release(sweep_.parameter);
    const double scale = sweep_.scale_at(sweep_.start);
    solvers::BorderedSystem bordered(*branch, study_.newton(), scale);
    std::optional<solvers::Turn> turn =
        bordered.locate_turn({branch->x, sweep_.start, branch->x, 0}, 1e-5 * scale, 1e-2);
    if (!turn || turn->curvature * sweep_.outward > 0 || !sweep_.contains(turn->point.p)) return std::nullopt;
    Found found = confirm(*branch, *turn);
    return found.branch && found.turning.obstacle.empty() ? std::optional(std::move(found)) : std::nullopt;
  }

  Found run() {
    Resolution resolution = study_.coarsest();
    Found found;
    for (int attempt = 0; attempt < 3; ++attempt) {
      lost_at_.reset();
      found = run_from(resolution);
      if (found.branch || !lost_at_) break;
      resolution = *lost_at_;
    }
    return found;
  }

 private:
  /// A solution to start from: at the start or, if that is past a fold, at another value.
  std::optional<Branch> first_solution(const Resolution& resolution, std::string& failure) {
    const double start = sweep_.start;
    std::vector<double> values{start};
    if (!sweep_.parameter.is_logarithmic()) {
      for (const double factor : tuning::other_starts) values.push_back(factor * start);
    } else {
      for (const double decades : tuning::other_eps_starts)
        values.push_back(start + decades * tuning::decade);
    }
    for (const Effort effort : {Effort::quick, Effort::full}) {
      for (const double p : values) {
        galerkin::State state = state_;
        sweep_.parameter.set(state, sweep_.parameter.value(p));
        if (!study_.model().admits(state.parameters)) continue;
        PathEnd end = find_path(study_, state, resolution, form_, effort);
        if (end.branch) return std::move(end.branch);
        if (p == start) failure = end.progress;
        if (effort == Effort::full && p == values[2]) break;
      }
    }
    return std::nullopt;
  }

  Found run_from(const Resolution& resolution) {
    std::string failure;
    std::optional<Branch> first = first_solution(resolution, failure);
    const std::string& name = sweep_.parameter.name;
    if (!first) {
      return {{},
              {},
              fmt::format("No solution to start from was found at or around {} = {:g}. {}", name,
                          sweep_.parameter.value(sweep_.start), failure)};
    }
    first->release(sweep_.parameter);
    const double p = first->p();
    const double direction = std::abs(p - sweep_.start) > 1e-9 * sweep_.scale_at(p)
                                 ? std::copysign(1.0, sweep_.start - p)
                                 : sweep_.outward;
    Branch origin = first->clone();
    Arm back(first->clone(), sweep_, -direction);
    Arm ahead(std::move(*first), sweep_, direction);
    // The likelier direction has a head start; after that the two take turns, the coarser first.
    const int head_start = !sweep_.parameter.is_logarithmic() ? 100 : 15;
    for (int step = 0; !ahead.is_done() || !back.is_done(); ++step) {
      const bool is_aheads_turn =
          back.is_done() ||
          (!ahead.is_done() && (step < head_start || ahead.branch().x.size() < back.branch().x.size()));
      Arm& arm = is_aheads_turn ? ahead : back;
      std::optional<solvers::Turn> turn = arm.advance();
      Found found;
      if (turn) {
        const double at = turn->point.p;
        found = confirm(arm.branch(), *turn);
        if (!found.branch) arm.lose(at);
      }
      if (arm.is_lost() || found.turning.lost_at)
        prefer_end(origin, is_aheads_turn ? direction : -direction, found);
      if (found.branch) return found;
      if (lost_at_) break;
    }
    return {{},
            {},
            fmt::format("No fold in {} was found. From {:g} the branch runs {}{}.", name,
                        sweep_.parameter.value(p), ahead.is_done() ? ahead.end() : back.end(),
                        ahead.is_done() && back.is_done() ? ", and the other way " + back.end() : "")};
  }

  [[nodiscard]] std::function<double(double)> goal() const {
    return [this](double value) { return tolerance_ * sweep_.size_at(sweep_.parameter.coordinate(value)); };
  }

  /// A branch that is lost, or whose turn is, may end without turning.
  void prefer_end(const Branch& origin, double direction, Found& found) {
    if (!origin.system().may_grade()) return;
    Branch branch = origin.clone();
    continuation::Turning end = refine_end(branch, direction, sweep_.scale_at(branch.p()), goal(), true);
    if (end.is_confirmed && sweep_.contains(end.value) && end.error < found.turning.error)
      found = {std::move(branch), std::move(end), {}};
  }

  Found confirm(Branch& branch, const solvers::Turn& turn) {
    const double scale = sweep_.scale_at(turn.point.p);

    continuation::Turning turning = refine_turn(branch, turn, scale, goal(), true);
    if (turning.is_confirmed) return {std::move(branch), std::move(turning), {}};
    lost_at_ = turning.lost_at;
    return {};
  }

  Study& study_;
  const Sweep& sweep_;
  State state_;
  Form form_;
  double tolerance_;
  std::optional<Resolution> lost_at_;
};

}  // namespace

Sweep::Sweep(const Study& study, const FoldSearch& search) {
  double value = checked_start(study.model(), search.parameter);
  parameter = Parameter::named(search.parameter, value);
  const bool is_eps = parameter.is_logarithmic();
  const double reach = 1e4 * std::max(std::abs(value), 1.0);
  const Bounds range = search.range.value_or(
      is_eps ? Bounds{std::min(value / 1e3, value * 1e3), std::max(value / 1e3, value * 1e3)}
             : Bounds{-reach, reach});
  if (!(range.lower < range.upper && std::isfinite(range.upper - range.lower))) {
    throw InvalidInput("range", "its bounds must be finite, the lower one first");
  }
  if (is_eps && !(range.lower * value > 0 && range.upper * value > 0)) {
    throw InvalidInput("range", "both bounds must have the sign of eps");
  }
  value = std::clamp(value, range.lower, range.upper);
  // At 0 the solution often vanishes, and gives no length to measure steps by.
  if (value == 0)
    value = range.upper > 0 ? std::min(1e-3, range.upper / 100) : std::max(-1e-3, range.lower / 100);
  start = parameter.coordinate(value);
  lowest = std::min(parameter.coordinate(range.lower), parameter.coordinate(range.upper));
  highest = std::max(parameter.coordinate(range.lower), parameter.coordinate(range.upper));
  outward = is_eps ? -1 : std::copysign(1.0, value);
}

double Sweep::scale_at(double p) const {
  return parameter.is_logarithmic() ? 1 : std::max(std::abs(p), 0.01 * std::abs(start));
}

Found search_for_turn(Study& study, const Sweep& sweep, const State& state, Form form, double tolerance,
                      bool use_guess) {
  Search search(study, sweep, state, form, tolerance);
  if (std::optional<Found> found = use_guess ? search.from_guess() : std::nullopt) return std::move(*found);
  return search.run();
}

}  // namespace specvmm::studies
