#include "studies/mover.hpp"

#include <algorithm>
#include <cmath>

#include "studies/twin_boxes.hpp"

namespace specvmm::studies {

double Mover::grid_viscosity() const {
  double spacing = 0;
  for (int a = 0; a < std::ssize(box_); ++a)
    spacing = std::max(spacing, (box_[a].upper - box_[a].lower) / system_->grid().axis(a).degree());
  return spacing * spacing;
}

double Mover::rough_accuracy() const { return 1e-3 * longest_side(box_); }

double Mover::steepness(ConstSpan x) {
  Vector correction(x.size());
  system_->evaluate(x, correction);
  system_->precondition(correction, correction);
  const spectral::Grid& grid = system_->grid();
  Vector slope(x.size());
  double steepest = 0;
  for (int a = 0; a < grid.dimension(); ++a) {
    grid.axis(a).flat().derivatives.first.apply(grid.interior(), a, correction.data(), slope.data());
    steepest = std::max(steepest, max_abs(slope) * grid.metric(a));
  }
  return std::max(steepest / (max_abs(correction) + 1e-300), 4 / longest_side(box_));
}

// Full steps converge fastest, and for a uniform target nearly always. Otherwise they may need damping.
solvers::NewtonReport Mover::correct(Vector& x, double tolerance) {
  solvers::NewtonOptions options{std::max(tolerance, 1e-16), 25, 1.0 / 32};
  solvers::NewtonReport report;
  for (const bool is_undamped : {true, false}) {
    options.is_undamped = is_undamped;
    x = x_;
    report = job_.newton().solve(*system_, x, options);
    if (report.converged) break;
  }
  return report;
}

// Newton's method controls the error in φ, and that in its gradient depends on how the error is spread.
bool Mover::move(double contrast, double viscosity, double accuracy) {
  system_->set(contrast, viscosity);
  Vector x;
  // With smooth densities the hardest part is a boundary layer, where a tiny error in φ has a steep slope.
  const spectral::Grid& grid = system_->grid();
  double spacing = INFINITY;
  for (int a = 0; a < grid.dimension(); ++a) {
    const double share =
        from_.is_rough() || onto_.is_rough() ? 2.0 / grid.axis(a).degree() : grid.axis(a).positions()[1] + 1;
    spacing = std::min(spacing, share / grid.metric(a));
  }
  double tolerance = accuracy * spacing / system_->magnitude(x_);
  for (int attempt = 0; attempt < 3; ++attempt) {
    const solvers::NewtonReport report = correct(x, tolerance);
    if (!report.converged) return attempt > 0;
    x_ = x;
    contrast_ = contrast;
    viscosity_ = viscosity;
    iteration_error_ = report.error * steepness(x);
    const double reached = report.error / system_->magnitude(x);
    if (iteration_error_ <= 2 * accuracy || reached > tolerance) break;
    tolerance = reached * accuracy / iteration_error_;
  }
  return true;
}

bool Mover::raise_contrast(double viscosity) {
  double step = contrast_ == 0 ? 0.25 : 1;
  while (step > 0.01) {
    const double next = std::min(1.0, contrast_ + step);
    job_.announce("raising the contrast", next, system_->grid().resolution());
    if (move(next, viscosity, rough_accuracy())) {
      if (next == 1) return true;
      step *= 1.5;
    } else if (contrast_ == 1) {
      std::ranges::fill(x_, 0.0);
      contrast_ = 0;
      step = 0.25;
    } else {
      step = (next - contrast_) / 3;
    }
  }
  return false;
}

bool Mover::solve(const spectral::Resolution& resolution, double accuracy) {
  const std::optional<spectral::Field> before = system_ ? std::optional(displacement()) : std::nullopt;
  const int degree = std::ranges::max(spectral::degrees(resolution));
  system_.emplace(spectral::Grid(resolution, box_), from_.at_degree(degree),
                  onto_.is_uniform() ? Function() : onto_.at_degree(degree));
  x_ = before ? system_->unknowns(*before) : Vector(system_->size());
  if (move(1, 0, accuracy)) return true;
  if (!raise_contrast(grid_viscosity())) return false;
  for (int step = 0; step < 4; ++step) {
    job_.announce("lowering eps", viscosity_, resolution);
    if (move(1, 0, accuracy)) return true;
    if (!move(1, viscosity_ / 4, rough_accuracy())) break;
  }
  return move(1, viscosity_, accuracy);
}

bool Mover::raise_viscosity(double accuracy) {
  const double next = std::max(6 * viscosity_, grid_viscosity() / 2);
  return next < 1000 * grid_viscosity() && move(1, next, accuracy);
}

}  // namespace specvmm::studies
