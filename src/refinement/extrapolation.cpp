#include "refinement/extrapolation.hpp"

#include <algorithm>

namespace specvmm::refinement {
namespace {

/// The sum of a geometric tail after its first term, with a margin. A slow part may hide under a quick one,
/// so no ratio is trusted to be very small.
double rest_after(double size, double ratio) {
  return ratio < 0.9 ? size * std::max(1.2, 2 * ratio / (1 - ratio)) : INFINITY;
}

/// The least-squares ratio of two changes.
double ratio_of(const Vector& later, const Vector& earlier, const Vector& weights) {
  Vector weighted(earlier.size());
  multiply(earlier, weights, weighted);
  return dot(later, weighted) / dot(earlier, weighted);
}

}  // namespace

// With the ratio ρₖ, term k extrapolates to Eₖ = uₖ + cₖ Dₖ, where cₖ = ρₖ/(1 − ρₖ). The Eₖ are a sequence
// too, and their own changes bound the error of the last.
Extrapolation extrapolate(const std::vector<Vector>& changes, const Vector& weights, double noise) {
  const std::size_t count = changes.size();
  if (count < 2) return {};
  const double last = max_abs(changes[count - 1]);
  const double before = max_abs(changes[count - 2]);
  if (last <= noise && before <= noise) return {0, 0, 2 * noise};
  if (count < 3) return {};
  const double earlier_ratio = before / max_abs(changes[count - 3]);
  const double size_ratio = std::max(last / before, std::min(earlier_ratio, 0.6));
  // A sequence that passes through an extreme has one small change by chance.
  const double size = std::max(last, 0.5 * before * std::min(earlier_ratio, 1.0));
  const Extrapolation plain{0, 0, rest_after(size, size_ratio)};

  std::vector<double> factors(count);
  std::vector<double> moves;
  double ratio = 0;
  for (std::size_t k = 1; k < count; ++k) {
    ratio = ratio_of(changes[k], changes[k - 1], weights);
    factors[k] = ratio > 0 && ratio < 0.8 ? ratio / (1 - ratio) : 0;
    if (k == 1) continue;
    Vector move(weights.size());
    combine(1 + factors[k], changes[k], -factors[k - 1], changes[k - 1], move);
    moves.push_back(max_abs(move));
  }
  if (factors.back() == 0) return plain;
  double error = plain.error + factors.back() * last;
  if (moves.size() >= 2) {
    const double earlier = moves[moves.size() - 2];
    const double move = std::max(moves.back(), 0.5 * earlier * size_ratio);
    error = std::min(error, move <= noise ? rest_after(noise, size_ratio)
                                          : rest_after(move, std::max(size_ratio, move / earlier)));
  }
  return {factors.back(), ratio, error};
}

}  // namespace specvmm::refinement
