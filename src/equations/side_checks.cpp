#include "equations/side_checks.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include "equations/structure.hpp"
#include "formula/derivative.hpp"

namespace specvmm::equations {

using spectral::End;

InvalidInput needs_condition(const std::string& side, bool diffuses) {
  return {"side",
          fmt::format(
              "{} cannot be free: the equation {} there, so it needs a condition, such as u = ... or un = 0",
              side, diffuses ? "diffuses across the side" : "flows into the domain")};
}

Samples SideChecks::near(int side, double depth) const {
  return samples_.at(side / 2, (side % 2 == 0 ? -1 : 1) * (1 - 2 * depth));
}

std::bitset<6> SideChecks::poles() const {
  std::bitset<6> found;
  for (int side = 0; side < std::ssize(parsed_.sides); ++side) {
    if (parsed_.sides[side].kind != End::natural && parsed_.sides[side].kind != End::free) continue;
    const auto value_at = [&](double depth) {
      return near(side, depth).evaluate(parsed_.graph, std::array{equation_}, 1)[0];
    };
    // Rounding may leave sin(pi) for a zero divisor.
    found[side] = !std::ranges::equal(value_at(0), value_at(1e-6), [](double on, double inside) {
      return !std::isfinite(inside) || std::abs(on) <= 1e3 * std::abs(inside) + 1e-3;
    });
  }
  return found;
}

// A jump at the ends is accepted if the formula repeats beyond them.
void SideChecks::check_periodic(int axis, NodeId node, const std::string& option, int face) const {
  const Graph& graph = parsed_.graph;
  if (!graph[node].depends.axes[axis]) return;
  const auto values_at = [&](double share) {
    const Samples there = face < 0 ? samples_ : near(face, 0);
    return there.at(axis, 2 * share - 1).evaluate(graph, std::array{node}, 1)[0];
  };
  const Samples::Column first = values_at(0);
  Samples::Column size{};
  for (int k = 1; k <= 37; ++k) {
    const Samples::Column other = values_at(k / 37.0);
    for (std::size_t i = 0; i < size.size(); ++i) size[i] = std::fmax(size[i], std::abs(other[i] - first[i]));
  }
  // Samples that come after one another differ only in their place.
  const auto differ = [&](double share) {
    const std::array ends{values_at(share), values_at(1 + share)};
    for (std::size_t i = 0; i < size.size(); ++i) {
      const auto row = size.begin() + static_cast<std::ptrdiff_t>(i - i % Samples::point_count);
      if (std::abs(ends[1][i] - ends[0][i]) >
          1e-3 * *std::max_element(row, row + Samples::point_count) + 1e-12 * std::abs(first[i]))
        return true;
    }
    return false;
  };
  const bool has_data = std::ranges::any_of(graph.needed_by(node),
                                            [&](NodeId id) { return graph[id].op == formula::Op::external; });
  if (!differ(0) || (!has_data && !differ(1e-6) && !differ(-1e-6))) return;
  throw InvalidInput(
      option,
      fmt::format("it is not periodic in {0}: its values at {0} = {1:g} and {0} = {2:g} differ", "xyz"[axis],
                  samples_.region().bounds()[axis].lower, samples_.region().bounds()[axis].upper));
}

// With the diffusion a and the inward drift b at the distance d, no condition is needed if a vanishes and b
// is not negative, or if b d ≥ a, as at the centre of a ball.
SideChecks::Crossing SideChecks::crossing(int side) const {
  const int axis = side / 2;
  const auto slopes = formula::differentiate(parsed_.graph, equation_);
  // The diffusion along the normal, and the drift outward.
  const auto across = [&](double depth) {
    const Samples there = near(side, depth);
    const std::vector<Samples::Column> all = there.evaluate(parsed_.graph, std::span(slopes).subspan(1), 1);
    std::array<Samples::Column, 2> sums{};
    for (std::size_t i = 0; i < sums[0].size(); ++i) {
      const spectral::Point n = there.region().normal(there.position(i), axis, side % 2);
      for (int a = 0; a < 3; ++a) {
        sums[1][i] += n[a] == 0 ? 0 : n[a] * all[formula::gradient_slot(a) - 1][i];
        for (int b = a; b < 3; ++b)
          sums[0][i] += n[a] * n[b] == 0 ? 0 : n[a] * n[b] * all[formula::hessian_slot(a, b) - 1][i];
      }
    }
    return sums;
  };
  constexpr double depth = 1e-9;
  const double inward = -depth * samples_.region().length(axis);
  const auto close = across(depth);
  const auto far = across(1e3 * depth);
  Crossing found;
  for (std::size_t i = 0; i < close[0].size(); ++i) {
    const auto lasts = [&](int k) { return std::abs(close[k][i]) > 0.5 * std::abs(far[k][i]); };
    found.is_degenerate &= close[0][i] == 0 || (!lasts(0) && std::isfinite(close[0][i]));
    found.diffuses &= close[0][i] > 0 && lasts(0) && close[1][i] * inward < 0.99 * close[0][i];
    found.flows_in &= close[1][i] * inward < 0 && lasts(1);
  }
  return found;
}

// A condition on the slope acts through the diffusion.
void SideChecks::check_open(int side) const {
  const auto [diffuses, flows_in, is_degenerate] = crossing(side);
  if (parsed_.sides[side].kind == End::free) {
    if (diffuses || flows_in) throw needs_condition(parsed_.sides[side].name, diffuses);
    for (int other = 0; other < std::ssize(parsed_.sides); ++other) {
      const ParsedSide& beside = parsed_.sides[other];
      if (other / 2 == side / 2 || beside.kind != End::natural ||
          !parsed_.graph[beside.node].depends.slots[formula::gradient_slot(side / 2)])
        continue;
      throw InvalidInput("side", fmt::format("the condition on {} has a derivative towards the free side {}. "
                                             "Where they meet, that can leave u undetermined.",
                                             beside.name, parsed_.sides[side].name));
    }
  } else if (is_degenerate && parsed_.numbers.at("eps") == 0) {
    const std::string fault =
        fmt::format("the equation does not diffuse across {}", parsed_.sides[side].name);
    if (flows_in)
      throw InvalidInput("side", fault + ", and flows in there, so that side needs the value of u");
    parsed_.warnings.push_back(fault + ", so at eps = 0 its condition has no effect, and it is free");
  }
}

void SideChecks::run() const {
  for (int side = 0; side < std::ssize(parsed_.sides); ++side) {
    if (parsed_.sides[side].kind == End::free || parsed_.sides[side].kind == End::natural) check_open(side);
    if (parsed_.sides[side].kind != End::periodic || side % 2 == 1 || parsed_.sides[side].name.empty())
      continue;
    const int axis = side / 2;
    if (parsed_.graph[parsed_.f].depends.slots.none()) check_periodic(axis, parsed_.f, "f");
    check_periodic(axis, equation_, parsed_.family != nullptr ? "equation" : "pde");
    check_periodic(axis, parsed_.initial, "initial");
    if (parsed_.obstacle) check_periodic(axis, *parsed_.obstacle, "obstacle");
    for (int face = 0; face < std::ssize(parsed_.sides); ++face) {
      const ParsedSide& other = parsed_.sides[face];
      if (other.kind == End::natural) check_periodic(axis, other.rough_slope, other.option, face);
      if (other.kind != End::value) continue;
      check_periodic(axis, other.node, other.option, face);
      check_periodic(axis, parsed_.bc_value, "bc-value", face);
    }
  }
}

}  // namespace specvmm::equations
