#include "studies/limit/descent.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "tuning/studies.hpp"

namespace specvmm::studies {
namespace {

constexpr std::size_t kept_strands = 4;
constexpr std::size_t kept_changes = 3;

/// Weights that count the middle of the domain most, where the error falls by one power of ε.
Vector middle_weights(const spectral::Grid& grid) {
  const spectral::Coordinates positions = grid.positions();
  Vector weights(grid.full().size());
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const spectral::Point s = spectral::point_at(positions, i);
    double product = 1;
    for (int a = 0; a < grid.dimension(); ++a)
      product *= is_round(grid.axis(a).spec().role) ? 1 : 1 - s[a] * s[a];
    weights[i] = std::pow(product, 3);
  }
  return weights;
}

Field change_of(const Strand& strand) {
  const geometry::Mesh& mesh = strand.branch().mesh();
  return strand.is_fold() ? Field(mesh, {}, strand.change()[0]) : Field(mesh, strand.change());
}

/// A change, in the form that a strand's own takes.
Vector on_strand(const Field& change, const Strand& strand) {
  return strand.is_fold() ? Vector{change.offset()} : change.on(strand.branch().mesh()).values();
}

}  // namespace

double tidy(double value) {
  const std::string text = fmt::format("{:.12g}", value);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

Descent::Descent(Strand first, double grid_share)
    : job_(first.branch().job()),
      first_eps_(first.branch().state().viscosity),
      step_(first.is_fold() ? std::sqrt(10.0) : 10),
      grid_share_(grid_share) {
  strands_.push_back(std::move(first));
}

double Descent::goal() const {
  const double from_eps = std::min(0.3 * extrapolation_.error, 0.03 * last_change_);
  const double size = finest().size();
  return std::max(grid_share_ * job_.settings().tol * size, std::min(from_eps, 1e-2 * size));
}

double Descent::tolerance() const {
  return std::clamp(1e-3 * std::min(goal(), last_change_) / finest().size(),
                    std::clamp(1e-3 * job_.settings().tol, 1e-14, 1e-6), 1e-6);
}

void Descent::extrapolate() {
  const Strand& top = finest();
  if (strands_.size() > 1) {
    Vector gap = top.change();
    last_change_ = max_abs(gap);
    combine(1, gap, -1, on_strand(change_of(strands_[strands_.size() - 2]), top), gap);
    change_error_ = std::min(max_abs(gap), 2 * grid_error_);
  }
  std::vector<Vector> changes;
  for (const Field& change : changes_) changes.push_back(on_strand(change, top));
  changes.push_back(top.change());
  extrapolation_ = refinement::extrapolate(
      changes, top.is_fold() ? Vector{1} : middle_weights(top.branch().mesh()), 3 * top.noise());
}

std::optional<Field> Descent::solve(const Resolution& resolution,
                                    const refinement::ErrorEstimator& /*so_far*/) {
  if (seen_ == strands_.size() && !add_strand(resolution)) return std::nullopt;
  return strands_[seen_++].branch().field();
}

Descent::Measure Descent::measure(const Field& field, double change) {
  Strand& strand = strands_[seen_ - 1];
  if (strand.is_fold() && seen_ > 1) change = std::abs(strand.critical() - strands_[seen_ - 2].critical());
  const bool is_judged = !strand.is_fold() && seen_ == strands_.size();
  return {change, strand.size(), strand.noise(), is_judged ? strand.unseen(field) : data::Unseen{}};
}

void Descent::keep(double error) {
  grid_error_ = error;
  if (stages_ > 0 && seen_ == strands_.size()) extrapolate();
}

void Descent::amend(refinement::Decision& decision) {
  if (seen_ < strands_.size()) {
    decision = {strands_[seen_].branch().resolution()};
  } else if (decision.next &&
             !is_affordable(*decision.next, tuning::finer_grid_shares[stages_ < 3 ? 0 : 1])) {
    decision = {};
  }
}

bool Descent::is_affordable(const Resolution& resolution, double share) const {
  const double growth =
      refinement::node_count(resolution) / refinement::node_count(finest().branch().resolution());
  return strands_.size() < 3 ||
         descent_work_ * std::pow(growth, 1.5) <= share * std::min(job_.work_left(), tuning::limit_work);
}

bool Descent::add_strand(const Resolution& resolution) {
  const double start = job_.work();
  std::optional<Strand> finer = finest().on(resolution, tolerance());
  is_capped_ = !finer;
  if (!finer) return false;
  descent_work_ = (job_.work() - start) / 2;
  strands_.push_back(std::move(*finer));
  return true;
}

// A coarse grid that can go no lower is dropped. If the finest can go no lower, a finer one may.
bool Descent::descend() {
  const double eps = tidy(first_eps_ / std::pow(step_, stages_ + 1));
  const double wanted = tolerance();
  for (int attempt = 0;; ++attempt) {
    Strand& top = strands_.back();
    const std::optional<Field> change = stages_ > 0 ? std::optional(change_of(top)) : std::nullopt;
    const double start = job_.work();
    if (top.descend(eps, wanted)) {
      descent_work_ = job_.work() - start;
      if (change) changes_.push_back(*change);
      break;
    }
    const Resolution now = top.branch().resolution();
    const std::optional<Resolution> next = refinement::finer(now, top.branch().field().tails());
    if (attempt == 2 || !next || !is_affordable(*next, tuning::finer_grid_shares[2]) ||
        !(add_strand(*next) || add_strand(refinement::with_degrees(now, spectral::degrees(*next)))))
      return false;
  }
  if (changes_.size() > kept_changes) changes_.erase(changes_.begin());
  std::size_t kept = 1;
  while (kept < std::min(kept_strands, strands_.size()) &&
         strands_[strands_.size() - 1 - kept].descend(eps, wanted))
    ++kept;
  strands_.erase(strands_.begin(), strands_.end() - static_cast<std::ptrdiff_t>(kept));
  ++stages_;
  return true;
}

std::optional<Candidate> Descent::advance() {
  if (!(std::isfinite(grid_error_) ? descend() : stages_ == 0 && strands_.back().settle(tolerance())))
    return std::nullopt;
  seen_ = 0;
  const continuation::Branch& first = strands_.front().branch();
  refine(job_, *this, first.resolution(), {first.system().traits().has_rough_data, false});
  if (strands_.size() < 3) return std::nullopt;

  const Strand& top = finest();
  const double factor = extrapolation_.factor;
  Candidate candidate{top.branch().field(), top.branch().state().parameters, top.branch().form()};
  candidate.from_grid = grid_error_ + factor * change_error_;
  candidate.from_eps = extrapolation_.error;
  if (const std::optional<double> imbalance = top.branch().system().imbalance(top.branch().x)) {
    const double change = last_imbalance_ ? std::abs(*imbalance - *last_imbalance_) : INFINITY;
    candidate.imbalance = {*imbalance, tuning::imbalance_margin * change, strands_.back().unit_imbalance()};
    last_imbalance_ = imbalance;
  }
  if (factor != 0) candidate.rate = -std::log(extrapolation_.ratio) / std::log(step_);
  if (top.is_fold()) {
    candidate.critical = top.critical() + (factor != 0 ? factor * top.change()[0] : 0);
  } else if (factor != 0) {
    Vector values = top.change();
    combine(1, candidate.field.values(), factor, values, values);
    candidate.field = {candidate.field.mesh(), std::move(values), candidate.field.offset()};
  }
  return candidate;
}

}  // namespace specvmm::studies
