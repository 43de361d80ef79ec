#include "solvers/bordered_system.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace specvmm::solvers {
namespace {

/// All but the last entry.
template <class Array>
auto head(Array&& z) {
  return std::span(z).first(z.size() - 1);
}

}  // namespace

void BorderedSystem::anchor_at(const BranchPoint& point) {
  unit_ = std::max(family_.system().magnitude(point.x), least_magnitude_) *
          std::sqrt(static_cast<double>(point.x.size()));
  weight_ = unit_ / p_scale_;
  anchor_.assign(point.x.begin(), point.x.end());
  anchor_.push_back(weight_ * point.p);
  normal_.assign(point.dx.begin(), point.dx.end());
  normal_.resize(point.x.size());
  normal_.push_back(weight_ * point.dp);
  scale(1 / norm(normal_), normal_, normal_);
  by_parameter_.resize(point.x.size());
  column_.resize(point.x.size());
  work_.resize(anchor_.size());
}

double BorderedSystem::magnitude(ConstSpan z) const {
  return std::max(family_.system().magnitude(head(z)), least_magnitude_);
}

bool BorderedSystem::residual_at(ConstSpan z, Span residual) {
  if (!family_.move_to(z.back() / weight_)) return false;
  family_.system().evaluate(head(z), residual);
  return true;
}

void BorderedSystem::evaluate(ConstSpan z, Span residual) {
  const double p = z.back() / weight_;
  double h = 1e-7 * std::max(p_scale_, std::abs(p));
  if (!family_.move_to(p + h)) h = -h;
  const bool defined = family_.move_to(p + h);
  if (defined) family_.system().evaluate(head(z), by_parameter_);
  if (!defined || !residual_at(z, head(residual))) {
    std::ranges::fill(residual, std::numeric_limits<double>::quiet_NaN());
    return;
  }
  combine(1 / (h * weight_), by_parameter_, -1 / (h * weight_), head(residual), by_parameter_);
  column_is_current_ = false;
  combine(1, z, -1, anchor_, work_);
  residual.back() = dot(normal_, work_);
}

bool BorderedSystem::update_preconditioner(double iterations) {
  const bool changed = family_.system().update_preconditioner(iterations);
  if (changed) column_is_current_ = false;
  return changed;
}

void BorderedSystem::precondition(ConstSpan in, Span out) {
  family_.system().precondition(head(in), head(out));
  out.back() = in.back();
}

void BorderedSystem::apply(ConstSpan in, Span out) {
  if (!column_is_current_) family_.system().precondition(by_parameter_, column_);
  column_is_current_ = true;
  family_.system().apply(head(in), head(out));
  combine(1, head(out), in.back(), column_, head(out));
  out.back() = dot(normal_, in);
}

// The tangent is normal + c, where the bordered matrix takes c to (−[J ∂R/∂p] normal, 0).
bool BorderedSystem::find_tangent(BranchPoint& point, double tolerance) {
  anchor_at(point);
  Vector right(size());
  Vector tangent(size());
  evaluate(anchor_, right);
  if (!std::isfinite(max_abs(right))) return false;
  update_preconditioner(newton_.iterations_per_digit());
  apply(normal_, right);
  right.back() = 0;
  const double defect = norm(right);
  if (defect > 0) {
    const double reduction = std::clamp(tolerance / defect, 1e-7, 0.03);
    if (!(newton_.solve_linear(*this, right, tangent, reduction).reduction < 0.2)) return false;
  }
  combine(1, normal_, -1, tangent, tangent);
  scale(unit_ / norm(tangent), tangent, tangent);
  point.dp = tangent.back() / weight_;
  tangent.pop_back();
  point.dx = std::move(tangent);
  return std::isfinite(point.dp);
}

std::optional<BranchPoint> BorderedSystem::step(const BranchPoint& from, double ds,
                                                const NewtonOptions& options) {
  anchor_at(from);
  combine(1, anchor_, ds * unit_, normal_, anchor_);
  Vector z = anchor_;
  const NewtonReport report = newton_.solve(*this, z, options);
  newton_steps_ = report.steps;
  if (!report.converged) return std::nullopt;
  const double p = z.back() / weight_;
  z.pop_back();
  return BranchPoint{std::move(z), p, from.dx, from.dp};
}

double BorderedSystem::alignment(const BranchPoint& a, const BranchPoint& b) {
  anchor_at(a);
  const double last = weight_ * b.dp;
  return (dot(head(normal_), b.dx) + normal_.back() * last) / std::hypot(norm(b.dx), last);
}

// Differentiating R(z(s)) = 0 twice gives R′ z″ = −R″[z′, z′], whose right side is a second difference.
std::optional<double> BorderedSystem::curvature_at(const BranchPoint& point) {
  constexpr double h = 1e-4;
  anchor_at(point);
  Vector z(size());
  Vector sum(size());
  Vector value(size());
  for (const double side : {-h, h}) {
    combine(1, anchor_, side * unit_, normal_, z);
    if (!residual_at(z, head(value))) return std::nullopt;
    combine(1, sum, 1, value, sum);
  }
  evaluate(anchor_, value);
  combine(-1 / (h * h), sum, 2 / (h * h), value, sum);
  precondition(sum, value);
  value.back() = 0;
  if (!(newton_.solve_linear(*this, value, z, 1e-3).reduction < 0.1)) return std::nullopt;
  return z.back() / weight_;
}

// Block elimination: R = 0 on a hyperplane, then dp/ds there, then the move ds = −p′/p″. As p is stationary,
// a point that is ds from the turn has p wrong by only p″ ds²/2.
std::optional<Turn> BorderedSystem::locate_turn(BranchPoint point, double tolerance, double x_tolerance) {
  constexpr double longest_move = 0.1;
  double ds = 0;
  std::optional<double> curvature;
  for (int iteration = 0; iteration < 20; ++iteration) {
    const NewtonOptions options{std::min(std::max(0.1 * tolerance / p_scale_, 1e-15), x_tolerance), 12, 0.25,
                                1e-2};
    const double tangent_tolerance = std::min(0.03 * std::sqrt(tolerance / p_scale_), x_tolerance);
    NewtonOptions now = options;
    now.tolerance = std::max(options.tolerance, std::min(1e-4, 1e-2 * std::pow(ds, 4)));
    std::optional<BranchPoint> next = step(point, ds, now);
    if (!next && std::abs(ds) > 1e-3) {
      ds /= 3;
      continue;
    }
    if (!next || !find_tangent(*next, std::max(tangent_tolerance, 0.1 * ds * ds))) return std::nullopt;
    point = std::move(*next);
    if (!curvature || std::abs(ds) > 1e-3) curvature = curvature_at(point);
    if (!curvature || !(std::abs(*curvature) > 0)) return std::nullopt;
    if (std::abs(*curvature) > 30 * p_scale_) {  // a hairpin: measure p in units that make it a gentle bend
      p_scale_ = std::abs(*curvature) / 10;
      curvature.reset();
      ds = 0;
      continue;
    }
    ds = -point.dp / *curvature;
    const double gain = point.dp * ds / 2;
    if (std::abs(gain) <= tolerance && std::abs(ds) <= std::max(x_tolerance, 1e-6) &&
        now.tolerance == options.tolerance) {
      point.p += gain;
      combine(1, point.x, ds, point.dx, point.x);
      point.dp = 0;
      return Turn{std::move(point), *curvature, 0.5 * std::abs(gain) + 3 * options.tolerance * p_scale_};
    }
    ds = std::clamp(ds, -longest_move, longest_move);
  }
  return std::nullopt;
}

}  // namespace specvmm::solvers
