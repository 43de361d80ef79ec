#include "studies/evolve/time_integrator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <utility>
#include "refinement/resolution.hpp"
#include "spectral/grid.hpp"
#include "studies/ellipticity.hpp"
#include "studies/evolve/flow.hpp"
#include "tuning/continuation.hpp"
#include "tuning/refinement.hpp"
#include "tuning/studies.hpp"

namespace specvmm::studies {
namespace {

using geometry::Field;
using solvers::Moment;

const solvers::Tableau& tableau_of(Scheme scheme) {
  if (scheme == Scheme::euler) return solvers::backward_euler;
  return scheme == Scheme::crank_nicolson ? solvers::trapezoidal : solvers::esdirk3;
}

class TimeIntegrator {
 public:
  TimeIntegrator(const Course& course, const Resolution& resolution, double tolerance, Scheme scheme)
      : course_(course),
        scheme_(scheme),
        tableau_(tableau_of(scheme)),
        tolerance_(tolerance),
        run_{resolution} {
    const std::vector<Forcing::Break>& breaks = course.forcing.breaks();
    while (passed_ < breaks.size() && breaks[passed_].t == 0) ++passed_;
    make_flow();
    now_ = flow_->moment(0, course.initial.on(flow_->mesh(), course.study.model().parameters()).values);
    observe(NAN);
    run_.unseen = unseen_in_initial(course, flow_->system());
    run_.unseen.error *= course.growth.gain(0);
    initial_error_ = run_.unseen;
  }

  Run follow(const std::vector<double>& steps) {
    stage_share_ = 1.0 / static_cast<double>(steps.size() + 20);
    for (const double end : steps) {
      if (!reach(end)) break;
    }
    return std::move(run_);
  }

  Run explore(double steady_tolerance) {
    steady_tolerance_ = steady_tolerance;
    if (!course_.study.attempt([this] { advance(); })) {
      run_.is_interrupted = true;
      fail(now_.t,
           fmt::format("The end was not reached within max-seconds = {:g}: the run got to t = {:.4g}.",
                       course_.study.settings().max_seconds, now_.t));
    }
    run_.growth.find_gains();
    return std::move(run_);
  }

 private:
  /// The break after those that have been passed; the one before has the offset −1.
  [[nodiscard]] Forcing::Break next_break(int offset = 0) const {
    const std::vector<Forcing::Break>& breaks = course_.forcing.breaks();
    return passed_ + offset < breaks.size() ? breaks[passed_ + offset] : Forcing::Break{};
  }

  void make_flow() {
    flow_.emplace(course_.study, run_.resolution, course_.form);
    flow_->run_between(next_break(-1), next_break());
  }

  void advance() {
    const std::optional<double> dt = course_.evolution.dt;
    double h = INFINITY;
    for (long count = 1; run_.fields.size() < course_.stops.size() && !run_.is_steady;) {
      const double stop = std::fmin(course_.stops[run_.fields.size()], next_break().t);
      if (now_.is_start) h = first_step(std::min(h, 1e-3 * (stop - now_.t)));
      if (dt) {
        const double end = *dt * static_cast<double>(count);
        count += end < stop + 1e-6 * *dt ? 1 : 0;
        if (!reach(end < stop - 1e-6 * *dt ? end : stop)) break;
      } else if (!adaptive_step(stop, h)) {
        break;
      }
      if (!watch()) break;
    }
  }

  /// From the start or from a break. It does not depend on how far off the end is, unless nothing happens.
  double first_step(double longest) {
    const double rate = max_abs(now_.f);
    const double h = std::min(longest, rate > 0 && size() > 0 ? 1e-3 * size() / rate : INFINITY);
    started_at_ = now_.t;
    first_step_ = std::max(std::isfinite(h) ? h : 1e-9, 1e-12 * now_.t);
    growth_ = flow_->growth_rate(first_step_);
    return first_step_;
  }

  /// An error that will grow must be that much smaller, though no smaller than a share of u itself.
  [[nodiscard]] double size() const { return std::max(course_.scale / course_.growth.gain(now_.t), range_); }

  std::optional<Moment> step(const solvers::Tableau& tableau, const Moment& from, double end,
                             double* error = nullptr) {
    course_.study.announce("stepping in time; t", from.t, spectral::degrees(run_.resolution));
    flow_->begin_step(from);
    return solvers::step(
        *flow_, tableau, from, end,
        stage_share_ * tolerance_ * std::max(course_.scale, range_) / course_.growth.gain(from.t), error);
  }

  std::optional<Moment> damped_step(double end) {
    constexpr int parts = 4;
    std::optional<Moment> damped = now_;
    for (int left = parts - 1; left >= 0 && damped; --left)
      damped = step(solvers::backward_euler, *damped, end - (end - now_.t) * left / parts);
    return damped;
  }

  /// Initial data that disagrees with the boundary conditions starts with a huge rate, which only backward
  /// Euler does not use. The trapezoidal rule would carry it on as an oscillation. So if a first step's
  /// result has a stiff part that Euler's lacks, Euler takes the step in parts, which leaves the order at 2.
  std::optional<Moment> first_fixed_step(double end) {
    std::optional<Moment> damped = damped_step(end);
    std::optional<Moment> plain = step(tableau_, now_, end);
    if (!plain || !damped) return plain ? plain : damped;
    if (max_abs(plain->f) > 2 * max_abs(damped->f)) return damped;
    return differ_stiffly(plain->f, damped->f) ? damped : plain;
  }

  /// Whether a − b is mostly in modes too fast for the last step.
  bool differ_stiffly(const Vector& a, const Vector& b) {
    Vector stiff(a.size());
    combine(1, a, -1, b, stiff);
    const double difference = max_abs(stiff);
    for (int pass = 0; pass < 2; ++pass) {
      Vector smooth = stiff;
      flow_->damp(smooth);
      combine(1, stiff, -1, smooth, stiff);
    }
    return max_abs(stiff) > 0.6 * difference;
  }

  /// A later step is damped if it fails, or if its rate swings ever more widely about its mean.
  std::optional<Moment> trapezoidal_step(double end) {
    if (now_.is_start) return first_fixed_step(end);
    std::optional<Moment> plain = step(tableau_, now_, end);
    if (!plain) return damped_step(end);
    Vector sum(plain->f.size());
    combine(1, plain->f, 1, now_.f, sum);
    const double swing = max_abs(plain->f);
    if (swing <= std::max(max_abs(sum), max_abs(now_.f))) return plain;
    std::optional<Moment> damped = damped_step(end);
    return damped && swing > 2 * max_abs(damped->f) ? damped : plain;
  }

  /// Gets to `end` in one step or, if that fails, in smaller ones.
  bool reach(double end) {
    const double whole = end - now_.t;
    for (double h = whole; now_.t < end;) {
      // Beside a front ∂F/∂u grows with the degree, and makes the stages of a long step indefinite.
      if (course_.study.model().diffusivity() != nullptr && !course_.evolution.dt)
        h = std::min(h, std::max(1 / std::max(flow_->system().reaction(), 1e-300), whole / 16));
      const double to = end - now_.t < 1.5 * h ? end : now_.t + h;
      const bool is_trapezoidal = scheme_ == Scheme::crank_nicolson;
      if (std::optional<Moment> next = is_trapezoidal ? trapezoidal_step(to) : step(tableau_, now_, to)) {
        accept(std::move(*next));
        h *= 2;
      } else if ((h = (to - now_.t) / 4) < std::max(1e-9 * whole, 1e-9 * now_.t)) {
        return give_up();
      }
    }
    return true;
  }

  bool adaptive_step(double stop, double& h) {
    const Forcing& forcing = course_.forcing;
    const double shortest = std::max(
        (forcing.has_fronts() ? 1e-13 : 1e-9) * std::max(now_.t - started_at_, first_step_), 1e-14 * now_.t);
    while (h > shortest) {
      const double left = stop - now_.t;
      h = std::min(
          {h, forcing.longest_step(now_.t), growth_ > 0 ? tuning::longest_growing_step / growth_ : h});
      if (forcing.moves() && !std::isfinite(course_.stops.back())) h = std::min(h, Flow::data_step(now_.t));
      const double length = left < 1.05 * h ? left : std::min(h, left / 2);
      flow_->set_horizon(course_.evolution.history || course_.is_careful || !std::isfinite(left) ? 0
                                                                                                 : left / 4);
      double error = INFINITY;
      std::optional<Moment> next = step(tableau_, now_, length == left ? stop : now_.t + length, &error);
      const double allowed = tolerance_ * std::max({size(), next ? length * max_abs(next->f) : 0, 1e-300});
      const double factor = next ? std::clamp(0.85 * std::cbrt(allowed / error), 0.2, 4.0) : 0.25;
      if (next && error <= allowed) {
        h = factor < 1 ? factor * length : std::max(h, factor * length);
        accept(std::move(*next));
        return true;
      }
      // No step is short enough for a jump in the data.
      if (next && forcing.has_fronts() && length < 10 * shortest) {
        h = 20 * shortest;
        accept(std::move(*next));
        return true;
      }
      h = std::isnan(factor) ? length / 4 : factor * length;
    }
    return give_up();
  }

  void accept(Moment next) {
    combine(1, next.y, -1, now_.y, now_.y);
    change_ = max_abs(now_.y);
    length_ = next.t - now_.t;
    now_ = std::move(next);
    run_.steps.push_back(now_.t);
    observe(change_ / length_);
    const bool is_stop = now_.t == course_.stops[run_.fields.size()];
    if (is_stop) run_.fields.push_back(*field_);
    const double gain = course_.growth.gain(now_.t);
    run_.rounding = std::max(run_.rounding, 1e-15 * gain * (range_ + std::abs(field_->offset())));
    if (is_stop || course_.study.data().has_features() || course_.study.model().has_obstacle()) {
      data::Unseen unseen = flow_->system().unseen(*field_);
      unseen.error *= gain;
      unseen.add(initial_error_);
      if (unseen.error > run_.unseen.error) run_.unseen = std::move(unseen);
    }
    if (now_.t != next_break().t) return;
    while (now_.t == next_break().t) ++passed_;
    flow_->run_between(next_break(-1), next_break());
    flow_->rate(now_.t, now_.y, now_.f);
    now_.is_start = true;
  }

  void observe(double rate) {
    field_ = flow_->field(now_);
    range_ = field_->range();
    run_.peak = std::max(run_.peak, range_);
    if (course_.evolution.history)
      run_.history.push_back(history_row(*field_, now_.t, rate, course_.evolution));
  }

  bool fail(double time, std::string why) {
    run_.failure_time = time;
    run_.failure = std::move(why);
    if (course_.evolution.dt && !run_.is_interrupted && !run_.steps.empty())
      run_.failure += " Too long a step can cause this too: try a smaller dt, or none.";
    return false;
  }

  bool give_up() {
    if (backward_since_) return not_parabolic();
    if (now_.t > 0 && range_ == run_.peak && change_ / length_ * now_.t > 1e3 * range_) {
      return fail(now_.t,
                  fmt::format("The solution blows up at about t = {:.3g}: its range has grown to {:.2g}.",
                              now_.t, range_));
    }
    if (!std::isfinite(max_abs(now_.f)))
      return fail(now_.t, "The equation is not finite at the initial data.");
    return fail(now_.t, fmt::format("No step could be taken beyond t = {:.4g}, however short. The solution's "
                                    "derivatives may blow up there, or leave the range where F is defined.",
                                    now_.t));
  }

  bool not_parabolic() {
    return fail(
        *backward_since_,
        fmt::format("The equation stops being parabolic at about t = {:.3g}: from then F decreases with the "
                    "Hessian inside the box, and eps is too small to hold back the growth of errors. A "
                    "determinant needs convex u, or form = elliptic.",
                    *backward_since_));
  }

  /// What only a first run looks out for. False if the run must end.
  bool watch() {
    check_free_sides(course_.study.model(), flow_->system());
    const double growth = backward_growth_rate(flow_->system());
    const double before = std::exchange(growth_, flow_->growth_rate(length_));
    if (growth > 0 && std::isfinite(growth)) growth_ = std::max(growth_, growth);
    run_.growth.times.push_back(now_.t);
    run_.growth.rates.push_back(std::max(before, growth_));
    if (growth > 0 && !backward_since_) backward_since_ = now_.t - length_;
    if (growth == 0) backward_since_.reset();
    magnification_ = growth > 0 ? magnification_ + growth * length_ : 0;
    if (magnification_ > std::log(1e4)) return not_parabolic();
    if (diffuses_backward(course_.study.model(), *field_, now_.t, tuning::most_undershoot * range_)) {
      backward_since_ = now_.t - length_;
      return not_parabolic();
    }
    if (range_ > 1e100)
      return fail(now_.t, fmt::format("The solution grows without bound: its range is {:.2g} at t = {:.4g}.",
                                      range_, now_.t));
    if (steady_tolerance_ > 0 && is_steady()) {
      run_.is_steady = true;
      if (run_.fields.empty() || now_.t != course_.stops[run_.fields.size() - 1])
        run_.fields.push_back(*field_);
      return true;
    }
    keep_resolved();
    return true;
  }

  /// The data may still be on its way, so u must be the steady state of all later times too.
  bool is_steady() {
    const double goal = steady_tolerance_ * std::max(range_, 1e-2 * run_.peak);
    const auto is_steady_at = [&](double t) { return flow_->distance_to_steady(t, now_.y) <= goal; };
    // u only passes near a steady state that is unstable.
    if (!(change_ <= (growth_ > 0 ? 0 : goal) && is_steady_at(now_.t))) return false;
    if (!course_.forcing.moves()) return true;
    if (unsteady_time_ > now_.t && !is_steady_at(unsteady_time_)) return false;
    std::vector<double> later = course_.forcing.instants(1000);
    for (double t = now_.t; t < std::max(tuning::longest_look_ahead, 10 * now_.t);)
      later.push_back(t += Flow::data_step(t));
    std::erase_if(later, [&](double t) { return t <= now_.t; });
    unsteady_time_ = flow_->largest_change(now_.t, now_.y, later).second;
    return is_steady_at(unsteady_time_);
  }

  /// A tail that is dying away, as that of rough initial data does, needs no higher degree.
  void keep_resolved() {
    const std::vector<spectral::Tail> tails = field_->tails();
    const double tail = spectral::largest(tails) * range_ / std::max(size(), 1e-300);
    least_tail_ = std::min(least_tail_, tail);
    // Without a determinant, a coarse grid has no wrong solutions to guard against.
    const double harmless = course_.study.model().has_determinant() ? 0 : 0.1 * course_.study.settings().tol;
    if (tail < std::max(tuning::suspect_tail, harmless) || tail < 2 * least_tail_) return;
    const std::optional<Resolution> next = refinement::finer(run_.resolution, tails);
    if (!next || refinement::node_count(*next) > tuning::most_scouting_nodes[next->size() - 1]) return;
    run_.resolution = *next;
    make_flow();
    const Field moved = field_->on(flow_->mesh());
    Vector values(flow_->mesh().active().size());
    flow_->mesh().gather(moved.values().data(), values.data());
    const bool is_start = now_.is_start;
    now_ = flow_->moment(now_.t, std::move(values), moved.offset());
    now_.is_start = is_start;
    // An Euler step too short to matter turns the rate's new stiff part into a change of y.
    const double t = now_.t;
    if (std::optional<Moment> settled = step(solvers::backward_euler, now_, t + 0.01 * length_);
        settled && !is_start &&
        settled->t < std::fmin(next_break().t,
                               course_.stops[std::min(run_.fields.size(), course_.stops.size() - 1)])) {
      now_ = std::move(*settled);
    }
  }

  const Course& course_;
  Scheme scheme_;
  const solvers::Tableau& tableau_;
  double tolerance_;
  /// Of the tolerance, for one stage's nonlinear solve.
  double stage_share_ = 0.02;
  double steady_tolerance_ = 0;
  Run run_;
  std::optional<Flow> flow_;
  Moment now_;
  std::optional<Field> field_;
  double range_ = 0;
  /// The last step's length and its largest change of u.
  double length_ = 0;
  double change_ = 0;
  /// The time of the start or of the last break, and the first step from there.
  double started_at_ = 0;
  double first_step_ = 0;
  /// How many breaks have been passed.
  std::size_t passed_ = 0;
  /// The rate at which errors now grow.
  double growth_ = 0;
  data::Unseen initial_error_;
  /// A later time at which the data last differed most.
  double unsteady_time_ = 0;
  double least_tail_ = INFINITY;
  /// Since when F has diffused backward, and the logarithm of what that has made of a small error.
  std::optional<double> backward_since_;
  double magnification_ = 0;
};

}  // namespace

Run explore(const Course& course, const Resolution& resolution, double tolerance, double steady_tolerance) {
  return TimeIntegrator(course, resolution, tolerance, course.evolution.scheme).explore(steady_tolerance);
}

Run replay(const Course& course, const Resolution& resolution, const std::vector<double>& steps,
           double tolerance, Scheme scheme) {
  return TimeIntegrator(course, resolution, tolerance, scheme).follow(steps);
}

}  // namespace specvmm::studies
