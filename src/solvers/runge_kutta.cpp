#include "solvers/runge_kutta.hpp"

#include <numeric>

namespace specvmm::solvers {
namespace {

constexpr double diagonal = 1767732205903.0 / 4055673282236;

}  // namespace

const Tableau backward_euler{1, 2, {{{}, {0, 1}}}};
const Tableau trapezoidal{2, 2, {{{}, {0.5, 0.5}}}};
const Tableau esdirk3{3,
                      4,
                      {{{},
                        {diagonal, diagonal},
                        {2746238789719.0 / 10658868560708, -640167445237.0 / 6845629431997, diagonal},
                        {1471266399579.0 / 7840856788654, -4482444167858.0 / 7529755066697,
                         11266239266428.0 / 11593286722821, diagonal}}},
                      Tableau::Row{2756255671327.0 / 12835298489170, -10771552573575.0 / 22201958757719,
                                   9247589265047.0 / 10645013368117, 2193209047091.0 / 5459859503100}};

// Each stage's f comes from its own equation, not from evaluating f, which would magnify the stage's error by
// the stiffness.
std::optional<Moment> step(Dynamics& dynamics, const Tableau& tableau, const Moment& from, double end,
                           double tolerance, double* error) {
  const double h = end - from.t;
  const int last = tableau.stages - 1;
  std::array<Vector, Tableau::most_stages> rates{from.f};
  Moment to{end, from.y, {}};
  Vector known;
  double reached = 0;
  for (int i = 1; i <= last; ++i) {
    const Tableau::Row& row = tableau.a[i];
    const double share = i == last ? 1 : std::accumulate(row.begin(), row.end(), 0.0);
    known = from.y;
    for (int j = 0; j < i; ++j) {
      if (row[j] != 0) combine(1, known, h * row[j], rates[j], known);
    }
    // The guess lies on the line through the start and the last stage, or along f if there is none yet.
    if (i > 1) combine(1 - share / reached, from.y, share / reached, to.y, to.y);
    if (i == 1 && !from.is_start) combine(1, from.y, share * h, from.f, to.y);
    if (!dynamics.solve_stage(i == last ? end : from.t + share * h, h * row[i], known, to.y, tolerance))
      return std::nullopt;
    rates[i].resize(known.size());
    combine(1, to.y, -1, known, rates[i]);
    scale(1 / (h * row[i]), rates[i], rates[i]);
    reached = share;
  }
  if (error != nullptr) {
    scale(0, known, known);
    for (int j = 0; j <= last; ++j)
      combine(1, known, h * (tableau.a[last][j] - (*tableau.embedded)[j]), rates[j], known);
    dynamics.damp(known);
    *error = max_abs(known);
  }
  to.f = std::move(rates[last]);
  return to;
}

}  // namespace specvmm::solvers
