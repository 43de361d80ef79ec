#include "studies/descent.hpp"

#include <algorithm>
#include <cmath>

#include "studies/diagnostics.hpp"
#include "studies/ladder.hpp"

namespace specvmm::studies {
namespace {

using spectral::Field;

constexpr std::size_t kept_rungs = 4;
constexpr std::size_t kept_changes = 3;

/// Weights that count the middle of the box most, where the error falls by one power of ε.
Vector middle_weights(const spectral::Grid& grid) {
  spectral::Coordinates positions;
  for (int a = 0; a < grid.dimension(); ++a) positions.push_back(grid.axis(a).positions());
  Vector weights(grid.full().size());
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const galerkin::Point s = galerkin::point_at(positions, i);
    weights[i] = std::pow((1 - s[0] * s[0]) * (1 - s[1] * s[1]) * (1 - s[2] * s[2]), 3);
  }
  return weights;
}

Field change_of(const Rung& rung) {
  return rung.is_fold() ? Field(rung.tracker().grid(), {}, rung.change()[0])
                        : Field(rung.tracker().grid(), rung.change());
}

/// A change, in the form that a rung's own takes.
Vector on_rung(const Field& change, const Rung& rung) {
  return rung.is_fold() ? Vector{change.offset()} : change.on(rung.tracker().grid()).values();
}

}  // namespace

Descent::Descent(Rung first)
    : study_(first.tracker().study()),
      first_eps_(first.tracker().state().viscosity),
      step_(first.is_fold() ? std::sqrt(10.0) : 10) {
  rungs_.push_back(std::move(first));
}

double Descent::goal() const {
  const double from_eps = std::min(0.3 * extrapolation_.error, 0.03 * last_change_);
  const double size = rungs_.back().size();
  return std::max(0.4 * study_.settings().tol * size, std::min(from_eps, 1e-2 * size));
}

double Descent::tolerance() const {
  return std::clamp(1e-3 * std::min(goal(), last_change_) / rungs_.back().size(),
                    std::clamp(1e-3 * study_.settings().tol, 1e-14, 1e-6), 1e-6);
}

Extrapolation Descent::extrapolation() const {
  const Rung& top = rungs_.back();
  if (stages_ == 0) return {};
  std::vector<Vector> changes;
  for (const Field& change : changes_) changes.push_back(on_rung(change, top));
  changes.push_back(top.change());
  return extrapolate(changes, top.is_fold() ? Vector{1} : middle_weights(top.tracker().grid()),
                     3 * top.noise());
}

std::optional<Resolution> Descent::assess() {
  Ladder ladder(study_, false);
  Convergence convergence(study_.data().is_rough());
  for (std::size_t k = 0; k < rungs_.size(); ++k) {
    const Rung& rung = rungs_[k];
    Convergence::Level level = ladder.level(ladder.add(rung.tracker().field()), rung.noise());
    if (rung.is_fold() && k > 0) level.difference = std::abs(rung.critical() - rungs_[k - 1].critical());
    level.range = rung.size();
    convergence.add(level);
  }
  const Rung& top = rungs_.back();
  grid_error_ = convergence.estimate();
  if (study_.data().g.is_rough() && !top.is_fold()) {
    grid_error_ = std::max(grid_error_, 1.2 * boundary_error(ladder.field(), study_.model().g(),
                                                             top.tracker().state().parameters));
  }
  if (stages_ > 0 && rungs_.size() > 1) {
    Vector gap = top.change();
    last_change_ = max_abs(gap);
    combine(1, gap, -1, on_rung(change_of(rungs_[rungs_.size() - 2]), top), gap);
    change_error_ = std::min(max_abs(gap), 2 * grid_error_);
  }
  extrapolation_ = extrapolation();
  if (convergence.is_established() && (grid_error_ <= goal() || is_capped_)) return std::nullopt;
  return ladder.next(convergence, goal());
}

bool Descent::add_rung(Resolution next, double share_of_time) {
  const Resolution now = rungs_.back().tracker().grid().resolution();
  const double cost = descent_seconds_ * std::pow(node_count(next) / node_count(now), 1.5);
  if (rungs_.size() >= 3 && cost > share_of_time * study_.seconds_left()) return false;
  const double start = study_.seconds();
  std::optional<Rung> finer = rungs_.back().on(next, tolerance());
  const Resolution tried = next;
  for (std::size_t a = 0; a < now.size(); ++a) next[a].map = now[a].map;
  if (!finer && next != tried) finer = rungs_.back().on(next, tolerance());
  is_capped_ = !finer;
  if (!finer) return false;
  descent_seconds_ = (study_.seconds() - start) / 2;
  rungs_.push_back(std::move(*finer));
  if (rungs_.size() > kept_rungs) rungs_.pop_front();
  return true;
}

// Each later decade costs more than this one, on every rung, so one rung's step gets a small share of the
// time.
void Descent::resolve() {
  for (std::optional<Resolution> next = assess(); next && add_rung(*next, stages_ < 3 ? 0.01 : 0.04);)
    next = assess();
}

// A coarse grid that can go no lower is dropped. If the finest can go no lower, a finer one may.
bool Descent::descend() {
  const double eps = tidy(first_eps_ / std::pow(step_, stages_ + 1));
  const double wanted = tolerance();
  for (int attempt = 0;; ++attempt) {
    Rung& top = rungs_.back();
    const std::optional<Field> change = stages_ > 0 ? std::optional(change_of(top)) : std::nullopt;
    const double start = study_.seconds();
    if (top.descend(eps, wanted)) {
      descent_seconds_ = study_.seconds() - start;
      if (change) changes_.push_back(*change);
      break;
    }
    const std::optional<Resolution> next =
        finer(top.tracker().grid(), spectral::tails(top.tracker().field()));
    if (attempt == 2 || !next || !add_rung(*next, 0.1)) return false;
  }
  if (changes_.size() > kept_changes) changes_.erase(changes_.begin());
  for (std::size_t k = rungs_.size() - 1; k-- > 0;) {
    if (rungs_[k].descend(eps, wanted)) continue;
    rungs_.erase(rungs_.begin(), rungs_.begin() + static_cast<std::ptrdiff_t>(k) + 1);
    break;
  }
  ++stages_;
  return true;
}

std::optional<Candidate> Descent::advance() {
  if (!(std::isfinite(grid_error_) ? descend() : stages_ == 0 && rungs_.back().settle(tolerance())))
    return std::nullopt;
  resolve();
  if (rungs_.size() < 3) return std::nullopt;
  const Rung& top = rungs_.back();
  const double factor = extrapolation_.factor;
  Candidate candidate{top.tracker().field(), top.tracker().state().parameters, top.tracker().variant().form};
  candidate.from_grid = grid_error_ + factor * change_error_;
  candidate.from_eps = extrapolation_.error;
  if (factor != 0) candidate.rate = -std::log(extrapolation_.ratio) / std::log(step_);
  if (top.is_fold()) {
    candidate.critical = top.critical() + (factor != 0 ? factor * top.change()[0] : 0);
  } else if (factor != 0) {
    Vector values = top.change();
    combine(1, candidate.field.values(), factor, values, values);
    candidate.field = {candidate.field.grid(), std::move(values), candidate.field.offset()};
  }
  return candidate;
}

}  // namespace specvmm::studies
