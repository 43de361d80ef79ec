#include "continuation/solution_refinement.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/natural.hpp"
#include "galerkin/preconditioners/constant.hpp"
#include "tuning/continuation.hpp"
#include "tuning/newton.hpp"
#include "tuning/refinement.hpp"

namespace specvmm::continuation {
namespace {

double rounding_in(const Field& solution) {
  return 2e-16 * (solution.mesh().highest_degree() * solution.range() + 4 * std::abs(solution.offset()));
}

galerkin::ConstantOperator typical_jacobian(Branch& branch) {
  return galerkin::typical_operator(branch.mesh(), branch.system().linearisation(), branch.state().viscosity,
                                    0);
}

/// Where F grows strongly with u, a mode such as the shift of a front can be all but free, and no residual
/// need show it. This looks for one, with a source that has no symmetry. Otherwise 0.
double probed_amplification(Branch& branch) {
  galerkin::Discretisation& system = branch.system();
  const double growth = system.reaction() * std::pow(branch.mesh().region().longest(), 2);
  if (!(growth > 0 && growth > tuning::strong_reaction * max_abs(typical_jacobian(branch).diffusion)))
    return 0;
  Vector source(system.size());
  Vector right(source.size());
  for (std::size_t i = 0; i < source.size(); ++i)
    source[i] = std::exp(std::sin(3.0 * static_cast<double>(i) / static_cast<double>(source.size())));
  system.precondition(source, right);
  const double left = branch.job().newton().solve_linear(system, right, source, 1e-5, 200).reduction;
  return std::max(max_abs(source) / max_abs(right), left > 1e-2 ? branch.job().newton().amplification() : 0);
}

class RefinableSolution final : public refinement::Refinable {
 public:
  RefinableSolution(Branch& branch, double tolerance, bool is_fixed, const std::function<void()>& at_level)
      : branch_(branch), tolerance_(tolerance), is_fixed_(is_fixed), at_level_(at_level) {}

  std::optional<Field> solve(const Resolution& resolution,
                             const refinement::ErrorEstimator& so_far) override {
    if (newest_) branch_.regrid(resolution, *newest_);
    // Each level is solved well beyond its own error, which the last estimate bounds.
    // A degenerate equation's last digits are dear, and only a plain determinant has near misses to rule out.
    const bool is_root = branch_.form() == Form::root;
    const bool is_lax =
        newest_ && branch_.state().viscosity == 0 && (is_root || !branch_.system().traits().has_determinant);
    const double lax = tuning::iteration_share * tolerance_ / (is_root ? tuning::slow_mode_factor : 1);
    const double loosest = std::min(std::max(tuning::arrival.tolerance, is_lax ? lax : 0),
                                    so_far.count() < 2 ? 0.3 * tolerance_ : 1);
    const double accuracy = std::max(tuning::level_accuracy * so_far.estimate() / branch_.magnitude(),
                                     tuning::iteration_share * tolerance_);
    // Where the first grid holds the solution, its last digits are next to free.
    const bool is_cheap =
        !newest_ && branch_.state().viscosity == 0 && branch_.field().tail() < tuning::arrival.tolerance;
    // Newton's tolerance is relative to the level of u too, where no side gives that.
    const double share = branch_.mesh().is_anchored()
                             ? 1
                             : std::clamp(branch_.field().range() / branch_.magnitude(), 1e-3, 1.0);
    report_ = solve_level(branch_, share * std::min({accuracy, loosest, is_cheap ? 1e-10 : 1}));
    if (is_fixed_ && report_.converged) {
      const double wanted = tuning::level_accuracy * branch_.field().tail();
      if (report_.error > wanted * branch_.magnitude()) report_ = solve_level(branch_, wanted);
    }
    if (!report_.converged) return std::nullopt;
    is_first_ = !newest_;
    return newest_ = branch_.field();
  }

  // The slow modes that Newton's method misses pass unchanged from level to level near rounding, and wherever
  // the last level's answer was accepted almost as it stood, with its error.
  Measure measure(const Field& field, double change) override {
    const bool is_inherited =
        !is_first_ && (change < 3 * report_.error || field.mesh().has(spectral::End::free));
    const double unseen =
        std::min(tuning::slow_mode_factor * report_.error + (is_inherited ? last_error_ : 0),
                 std::max(5e-13, is_inherited ? 0.1 * tolerance_ : 0) * field.range());
    last_error_ = report_.error;
    data::Unseen hidden = unseen_in(branch_, field);
    is_constant_ = field.range() == 0 && change == 0 && hidden.error == 0;

    // Where no side gives u, only the equation holds its level against rounding.
    const double known = std::max(branch_.job().newton().amplification(), 1.0);
    const double hidden_gain = std::max(probed_amplification(branch_) / known, 1.0);
    const double gain = field.mesh().is_anchored() ? 1 : std::min(20 * known, 1e3);
    const double rounding =
        noise_of(branch_.system(), field) + (gain - 1 + (hidden_gain - 1) * known) * rounding_in(field);
    return {change, field.range(), hidden_gain * report_.error + unseen + rounding, std::move(hidden)};
  }

  void keep(double /*error*/) override {
    answer = newest_;
    if (const std::optional<double> value = branch_.system().imbalance(branch_.x)) keep_imbalance(*value);
    if (at_level_) at_level_();
  }
  [[nodiscard]] double goal() const override { return tolerance_ * newest_->range(); }
  bool meets(double error, double goal) override { return error <= goal || is_constant_; }

  std::optional<Field> answer;
  std::optional<Imbalance> imbalance;

 private:
  void keep_imbalance(double value) {
    const double change = imbalance ? std::abs(value - imbalance->value) : 0;

    imbalance = {value, tuning::imbalance_margin * std::max(change, std::exchange(imbalance_change_, change)),
                 unit_imbalance(branch_)};
  }

  Branch& branch_;
  double tolerance_;
  bool is_fixed_;
  const std::function<void()>& at_level_;
  std::optional<Field> newest_;
  solvers::NewtonReport report_;
  double imbalance_change_ = 0;
  bool is_first_ = true;
  /// Newton's own estimate of its error on the last level.
  double last_error_ = 0;
  bool is_constant_ = false;
};

/// A flux that is steep at ∇u = 0 is smoothed more, and then less again.
solvers::NewtonReport correct_from_smoother(Branch& branch, const solvers::NewtonOptions& options,
                                            double tolerance) {
  const Vector guess = branch.x;
  const State target = branch.state();
  State state = target;
  solvers::NewtonReport report{.converged = true};
  for (state.smoothing = tuning::most_smoothing; state.smoothing > target.smoothing && report.converged;
       state.smoothing /= 5) {
    branch.system().set(state);
    report = branch.correct(options.to(std::max(tolerance, 0.1 * state.smoothing)));
  }
  branch.system().set(target);
  if (report.converged) report = branch.correct(options.to(tolerance));
  if (!report.converged) branch.x = guess;
  return report;
}

}  // namespace

solvers::NewtonReport solve_level(Branch& branch, double tolerance) {
  tolerance = std::max(tolerance, 5e-17 * branch.mesh().highest_degree());
  const galerkin::Traits traits = branch.system().traits();
  if (branch.state().viscosity != 0 && traits.has_determinant) {
    if (const auto report = branch.correct(tuning::direct.to(tolerance)); report.converged) return report;
    const Vector guess = branch.x;
    if (!correct_from_above(branch, [&] { return branch.correct(tuning::on_the_way); })) branch.x = guess;
  }
  if (branch.state().viscosity == 0 &&
      (traits.form == Form::root || traits.has_flux || traits.has_switches)) {
    solvers::NewtonOptions suited = traits.form == Form::root ? tuning::undamped
                                    : traits.has_flux         ? tuning::down_the_energy
                                                              : tuning::policy_iteration;
    // In a graded corner the equation is so degenerate that a large error leaves a small residual.
    suited.is_sceptical = branch.mesh().is_graded();
    if (const auto report = branch.correct(suited.to(tolerance)); report.converged) return report;
    if (const auto report =
            traits.has_flux ? correct_from_smoother(branch, suited, tolerance) : solvers::NewtonReport{};
        report.converged)
      return report;
  }
  const bool is_wary = traits.has_determinant && traits.form == Form::plain;
  const solvers::NewtonReport report =
      branch.correct((is_wary ? tuning::wary : tuning::patient).to(tolerance));
  if (report.converged || branch.state().viscosity != 0 || traits.has_determinant ||
      !branch.mesh().is_graded() || branch.system().reaction() > 0)
    return report;
  // Beside a graded end the guess can be worse than none, and there is no other solution to end on.
  Vector guess = std::exchange(branch.x, Vector(branch.x.size()));
  const solvers::NewtonReport afresh = branch.correct(tuning::patient.to(tolerance));
  if (!afresh.converged) branch.x = std::move(guess);
  return afresh;
}

double unit_imbalance(Branch& branch) { return grounding(branch.mesh(), typical_jacobian(branch)); }

double noise_of(const galerkin::Discretisation& system, const Field& solution) {
  const double range = solution.range();
  return rounding_in(solution) + system.data_error(range) * range;
}

data::Unseen unseen_in(Branch& branch, const Field& solution) {
  data::Unseen unseen = branch.system().unseen(solution);
  if (unseen.error > 0 && (branch.system().reaction() > 0 || !branch.mesh().is_anchored()))
    unseen.error *= std::max(1.0, branch.job().newton().amplification());
  return unseen;
}

RefinedSolution refine_solution(Branch& branch, double tolerance, refinement::RefineOptions options,
                                const std::function<void()>& at_level) {
  options.has_rough_data = branch.system().traits().has_rough_data;
  options.maps = branch.maps();
  RefinableSolution solution(branch, tolerance,
                             options.obeys_degree && !branch.job().settings().degree.empty(), at_level);
  return {refine(branch.job(), solution, branch.resolution(), options), std::move(solution.answer),
          solution.imbalance};
}

}  // namespace specvmm::continuation
