#include "data/features.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <deque>
#include <numbers>
#include <optional>
#include "base/deadline.hpp"
#include "geometry/box.hpp"

namespace specvmm::data {
namespace {

using formula::Enclosure;
using formula::Op;
using formula::Place;

/// Bounds may exceed the samples by this share of a subexpression's range.
constexpr double hidden_share = 0.25;
/// A subexpression that varies by less than this share of its range in a cell is no feature there.
constexpr double faint_share = 0.02;
/// As shares of a side: the largest cell in which samples are believed, the widest feature that counts as
/// narrow, and the smallest cell.
constexpr double largest_cell = 1.0 / 8;
constexpr double narrow_width = 1.0 / 12;
constexpr double smallest_cell = 0x1p-40;
/// The ratio of its sides below which a cell is a sliver.
constexpr double sliver = 1.0 / 100;

/// The work is bounded: in all, and for subexpressions without bounds, which are then taken to have poles.
constexpr std::size_t most_cells = 30000;
constexpr int most_unbounded_cells = 1500;
/// A polynomial of this degree in functions that vary gently is seen by any survey.
constexpr double mild_degree = 16;

double width_of(Bounds bounds) { return bounds.upper - bounds.lower; }

/// The degree of a polynomial that could stand in for the step, given those of its arguments.
double degree_of(const Enclosure::Step& step, const std::vector<Bounds>& bounds,
                 const std::vector<double>& degrees) {
  const auto [a, b, c] = step.arguments;
  const double inner = std::max({degrees[a], degrees[b], degrees[c]});
  const auto is_far_from_zero = [&](int k) {
    return width_of(bounds[k]) <= 4 * std::max(bounds[k].lower, -bounds[k].upper);
  };
  const auto if_gentle = [&](bool is_gentle) { return is_gentle ? 2 * inner : INFINITY; };
  // clang-format off
  switch (step.op) {
    case Op::coordinate: return 1;
    case Op::copy: case Op::negate: case Op::add: case Op::subtract: case Op::abs: case Op::min: case Op::max:
    case Op::select: return inner;
    case Op::multiply: case Op::masked_multiply: return degrees[a] + degrees[b];
    case Op::divide: case Op::masked_divide: return is_far_from_zero(b) ? degrees[a] + 2 * degrees[b] : INFINITY;
    case Op::exp: case Op::sin: case Op::cos: case Op::sinh: case Op::cosh: case Op::tanh: case Op::erf:
    case Op::atan: case Op::asinh: return if_gentle(width_of(bounds[a]) <= 4);
    case Op::sqrt: case Op::cbrt: case Op::log: case Op::log10: case Op::log2: return if_gentle(is_far_from_zero(a));
    case Op::hypot: case Op::atan2:
      return if_gentle(width_of(bounds[a]) + width_of(bounds[b]) <=
                       4 * enclose(Op::hypot, bounds[a], bounds[b], {}).lower);
    case Op::pow: return if_gentle(is_far_from_zero(a) && degrees[b] == 0 && std::abs(bounds[b].lower) <= 4);
    default: return INFINITY;
  }
  // clang-format on
}

class FeatureSearch {
 public:
  FeatureSearch(const Enclosure& formulas, const Extent& domain, bool in_time)
      : formulas_(formulas),
        steps_(formulas.steps()),
        domain_(domain),
        range_(steps_.size(), {INFINITY, -INFINITY}),
        degrees_(steps_.size()) {
    for (int a = 0; a < 4; ++a) free_[a] = width_of(domain[a]) > 0;
    for (const Enclosure::Step& step : steps_)
      is_watched_.push_back(step.op >= Op::copy && !step.is_opaque && (step.axes & free_).any() &&
                            (!in_time || step.axes[time_axis]));
  }

  Features run() {
    if (formulas_.has_chart() && !free_[0]) range_beside_boundary();
    std::deque<Extent> open{domain_};
    std::vector<Extent> settled;
    for (std::size_t count = 0; !open.empty() && count < most_cells; ++count, open.pop_front()) {
      if (count % 64 == 63) Deadline::current().check();
      const Extent cell = open.front();
      const int axis = axis_to_halve(cell);
      if (axis < 0) {
        settled.push_back(cell);
        continue;
      }
      const double middle = (cell[axis].lower + cell[axis].upper) / 2;
      open.emplace_back(cell)[axis].upper = middle;
      open.emplace_back(cell)[axis].lower = middle;
    }
    Features found{{}, {domain_[time_axis].upper}};

    for (const Extent& cell : settled) {
      Deadline::current().check();
      add_if_narrow(cell, found);
    }
    for (const Extent& cell : open) {
      Deadline::current().check();
      add_if_hidden(cell, found);
    }
    std::ranges::sort(found.times);
    found.times.erase(std::unique(found.times.begin(), found.times.end()), found.times.end());
    return found;
  }

 private:
  [[nodiscard]] double share(const Extent& cell, int axis) const {
    return free_[axis] ? width_of(cell[axis]) / width_of(domain_[axis]) : 0;
  }
  [[nodiscard]] double scale(std::size_t k) const { return std::max(width_of(range_[k]), 0.0); }

  /// Whether the cell, magnified, is still narrow along an axis.
  [[nodiscard]] bool stays_narrow(const Extent& cell, double factor, int axis) const {
    return free_[axis] && factor * share(cell, axis) <= 3 * narrow_width;
  }

  enum class Stencil {
    corners,
    /// With the middles too.
    dense,
    /// Dense, but magnified only where it stays narrow, and for each step without the points that have not
    /// moved away.
    ring,
  };

  /// The steps' ranges around the cell, magnified. The points lie on no diagonal, and keep off the boundary
  /// so as not to land on a feature that hugs it.
  std::vector<Bounds> sample(const Extent& cell, double factor, Stencil stencil = Stencil::corners,
                             bool calls = false) {
    std::vector<Bounds> seen(steps_.size(), {INFINITY, -INFINITY});
    const int ways = stencil == Stencil::corners ? 2 : 3;
    for (int code = 0; code < std::pow(ways, free_.count()); ++code) {
      Place place{};
      std::bitset<4> moved;
      for (int a = 0, rest = code; a < 4; rest /= free_[a++] ? ways : 1) {
        const bool is_magnified = stencil != Stencil::ring || stays_narrow(cell, factor, a);
        const double reach = (is_magnified ? factor : 1.3) * width_of(cell[a]);
        const double inset = std::min(0.05 * reach, 0.1 * width_of(domain_[a]));
        moved[a] = is_magnified && rest % ways < 2;
        place[a] = std::clamp((cell[a].lower + cell[a].upper) / 2 +
                                  std::array{-1, 1, 0}[rest % ways] * reach * (0.5 + 0.043 * a),
                              domain_[a].lower + inset, domain_[a].upper - inset);
      }
      formulas_.evaluate(place, values_, calls);
      for (std::size_t k = 0; k < steps_.size(); ++k) {
        if (!std::isfinite(values_[k]) || (stencil == Stencil::ring && (moved & steps_[k].axes).none()))
          continue;
        for (Bounds* all : {&seen[k], &range_[k]})
          *all = {std::min(all->lower, values_[k]), std::max(all->upper, values_[k])};
      }
    }
    return seen;
  }

  /// What is constant along a curved boundary, as r is on a circle, still varies in the boxes around its
  /// arcs. Its range is taken to be what it has on the way inside.
  void range_beside_boundary() {
    for (const double factor : {0.31, 0.73, 1.0}) sample(domain_, factor, Stencil::dense);
    Place inside{domain_[0].lower / 2, 0.137, (domain_[2].lower + domain_[2].upper) / 2,
                 domain_[time_axis].upper};
    formulas_.evaluate(inside, values_);
    for (std::size_t k = 0; k < steps_.size(); ++k) {
      const Bounds wider{std::min(range_[k].lower, values_[k]), std::max(range_[k].upper, values_[k])};
      if (std::isfinite(values_[k]) && scale(k) < 1e-9 * width_of(wider)) range_[k] = wider;
    }
  }

  static bool spans(Bounds outer, Bounds inner, double slack) {
    return inner.lower >= outer.lower - slack && inner.upper <= outer.upper + slack;
  }

  /// The steps that may do more in the cell than a polynomial of modest degree.
  std::vector<std::size_t> suspects(const Extent& cell) {
    formulas_.bound(cell, bounds_);
    formulas_.find_live(bounds_, is_live_);
    std::vector<std::size_t> found;
    for (std::size_t k = 0; k < steps_.size(); ++k) {
      const bool is_flat = bounds_[k].lower == bounds_[k].upper || is_live_[k] == 0;
      degrees_[k] = is_flat                            ? 0
                    : formulas_.may_switch(k, bounds_) ? INFINITY
                                                       : degree_of(steps_[k], bounds_, degrees_);
      // What is mild and changes little, beside its size or its range, makes nothing sharper than a line
      // does.
      if (degrees_[k] <= mild_degree &&
          width_of(bounds_[k]) <= std::max({bounds_[k].lower, -bounds_[k].upper, hidden_share * scale(k)}))
        degrees_[k] = std::min(degrees_[k], 1.0);
      if (is_watched_[k] && degrees_[k] > mild_degree && !(width_of(bounds_[k]) <= hidden_share * scale(k)))
        found.push_back(k);
    }
    return found;
  }

  /// The first of them whose bounds two sets of samples do not both bear out. No narrow feature holds points
  /// of both.
  std::optional<std::size_t> first_hidden(const Extent& cell, const std::vector<std::size_t>& among) {
    const std::array seen{sample(cell, 1.3), sample(cell, 2)};
    for (const std::size_t k : among) {
      const Op op = steps_[k].op;
      const bool repeats = op == Op::sin || op == Op::cos || op == Op::tan;
      if (repeats && width_of(bounds_[steps_[k].arguments[0]]) > 4) return k;
      if ((op == Op::floor || op == Op::ceil) && width_of(bounds_[k]) > 1) return k;
      if (!std::ranges::all_of(
              seen, [&](const auto& one) { return spans(one[k], bounds_[k], hidden_share * scale(k)); }))
        return k;
    }
    return std::nullopt;
  }

  /// −1 if the cell is settled.
  int axis_to_halve(const Extent& cell) {
    const std::vector<std::size_t> among = suspects(cell);
    if (among.empty() && is_broad(cell)) return -1;
    const std::optional<std::size_t> hidden = first_hidden(cell, among);
    for (const std::size_t k : among) {
      for (int a = 0; a < 4; ++a) {
        if (steps_[k].axes[a] && share(cell, a) > largest_cell &&
            width_of(bounds_[k]) > hidden_share * scale(k))
          return a;
      }
    }
    if (!hidden) return -1;
    const int axis = blamed_axis(cell, *hidden);

    const bool is_unbounded = !std::isfinite(width_of(bounds_[*hidden]));
    if (share(cell, axis) > smallest_cell && !(is_unbounded && ++unbounded_cells_ > most_unbounded_cells))
      return axis;
    if (!is_unbounded) return -1;
    for (const std::size_t k : among) is_watched_[k] = is_watched_[k] && std::isfinite(width_of(bounds_[k]));
    return axis_to_halve(cell);
  }

  [[nodiscard]] bool is_broad(const Extent& cell) const {
    return std::ranges::all_of(std::array{0, 1, 2, 3},
                               [&](int a) { return !free_[a] || share(cell, a) > narrow_width; });
  }

  static Extent line_through(Extent cell, int axis) {
    for (int b = 0; b < 4; ++b) {
      if (b != axis) cell[b].lower = cell[b].upper = (cell[b].lower + cell[b].upper) / 2;
    }
    return cell;
  }

  /// The steepest, unless the cell is a sliver along that already and its samples there show all that the
  /// step does.
  int blamed_axis(const Extent& cell, std::size_t k) {
    const int steepest = steepest_axis(cell, k);
    int widest = steepest;
    for (int a = 0; a < 4; ++a)
      widest = steps_[k].axes[a] && share(cell, a) > share(cell, widest) ? a : widest;
    if (share(cell, steepest) > sliver * share(cell, widest) || share(cell, widest) < sliver) return steepest;
    std::vector<Bounds> along;
    const auto shows_all = [&](int axis) {
      formulas_.bound(line_through(cell, axis), along);
      return spans(sample(line_through(cell, axis), 1.3)[k], along[k], hidden_share * scale(k) / 2);
    };
    if (!shows_all(steepest)) return steepest;
    const bool is_whole = width_of(along[k]) > hidden_share * scale(k);
    return is_whole || !shows_all(widest) ? widest : steepest;
  }

  /// The axis that does most to the step and its arguments, or else the longest.
  int steepest_axis(const Extent& cell, std::size_t own) {
    const Enclosure::Step& step = steps_[own];
    std::array<double, 4> scores{};
    std::vector<Bounds> along;
    for (int a = 0; a < 4; ++a) {
      if (!step.axes[a] || !free_[a]) continue;
      scores[a] = 1 + 0.01 * share(cell, a);
      if ((step.axes & free_).count() == 1) break;
      formulas_.bound(line_through(cell, a), along);
      scores[a] += 2 * std::fmax(width_of(along[own]) / width_of(bounds_[own]), 0);
      for (const int k : step.arguments) scores[a] += std::fmax(width_of(along[k]) / width_of(bounds_[k]), 0);
    }
    return static_cast<int>(std::ranges::max_element(scores) - scores.begin());
  }

  /// The width of what a subexpression does in the cell is how far off its samples still show it.
  void add_if_narrow(const Extent& cell, Features& found) {
    found.times.push_back(cell[time_axis].lower);
    double least = narrow_width;
    for (int a = 0; a < 3; ++a) least = free_[a] ? std::min(least, share(cell, a)) : least;
    if (least == narrow_width || least <= smallest_cell) return;
    formulas_.bound(cell, bounds_);
    formulas_.find_live(bounds_, is_live_);
    const std::vector<Bounds> own = sample(cell, 1.3, Stencil::dense);
    std::vector<std::size_t> varying;
    for (std::size_t k = 0; k < steps_.size(); ++k) {
      if (is_watched_[k] && is_live_[k] != 0 &&
          std::min(width_of(own[k]), width_of(bounds_[k])) > faint_share * scale(k))
        varying.push_back(k);
    }
    for (double factor = 3; !varying.empty() && factor * least <= 3 * narrow_width; factor *= 1.5) {
      const std::vector<Bounds> far = sample(cell, factor, Stencil::ring);
      const auto lost = std::ranges::find_if(varying, [&](std::size_t k) {
        const double height = std::min(scale(k), std::max(-own[k].lower, own[k].upper));
        return width_of(far[k]) >= 0 && !spans(far[k], own[k], 0.6 * std::max(width_of(own[k]), height));
      });
      if (lost == varying.end()) continue;
      Feature feature{cell, {}, sample(cell, 1.3, Stencil::dense, true).back()};
      const Bounds around = sample(cell, factor, Stencil::ring, true).back();
      feature.values = {std::min(feature.values.lower, around.lower),
                        std::max(feature.values.upper, around.upper)};
      for (int a = 0; a < 3; ++a) {
        const bool is_narrow = steps_[*lost].axes[a] && stays_narrow(cell, factor, a);
        feature.width[a] = is_narrow ? factor * width_of(cell[a]) / 1.6 : INFINITY;
      }
      if (std::ranges::min(feature.width) < INFINITY && width_of(feature.values) > 0 &&
          !is_by_a_pole(feature, factor))
        found.narrow.push_back(feature);
      return;
    }
  }

  /// Whether the formula has no bounds nearby, and was seen to grow far beyond the feature.
  bool is_by_a_pole(const Feature& feature, double factor) {
    Extent around = feature.cell;
    for (int a = 0; a < 3; ++a)
      around[a] = {std::lerp(around[a].lower, around[a].upper, 0.5 - factor),
                   std::lerp(around[a].lower, around[a].upper, 0.5 + factor)};
    formulas_.bound(around, bounds_);
    return !std::isfinite(width_of(bounds_.back())) &&
           scale(steps_.size() - 1) > 100 * width_of(feature.values);
  }

  /// Where the work ran out, the bounds must stand for the values.
  void add_if_hidden(const Extent& cell, Features& found) {
    const std::optional<std::size_t> hidden = first_hidden(cell, suspects(cell));
    if (!hidden || !std::isfinite(width_of(bounds_.back()))) return add_if_narrow(cell, found);
    found.times.push_back(cell[time_axis].lower);
    Feature feature{cell, {}, bounds_.back()};
    for (int a = 0; a < 3; ++a) feature.width[a] = steps_[*hidden].axes[a] && free_[a] ? 0 : INFINITY;
    if (std::ranges::min(feature.width) == 0) found.narrow.push_back(feature);
  }

  const Enclosure& formulas_;
  const std::vector<Enclosure::Step>& steps_;
  Extent domain_;
  std::bitset<4> free_;
  std::vector<bool> is_watched_;
  /// Of each step's values so far.
  std::vector<Bounds> range_;
  int unbounded_cells_ = 0;
  /// For each step, in the cell at hand.
  std::vector<Bounds> bounds_;
  std::vector<double> degrees_, values_;
  std::vector<char> is_live_;
};

}  // namespace

Features find_features(const Enclosure& formulas, const Extent& domain, bool in_time) {
  return FeatureSearch(formulas, domain, in_time).run();
}

std::vector<Bounds> find_switches(const Enclosure& formulas, const Extent& domain, int axis) {
  std::bitset<4> others;
  for (int a = 0; a < 4; ++a) others[a] = a != axis && width_of(domain[a]) > 0;
  std::vector<Bounds> bounds;
  std::vector<char> is_live;
  std::vector<Bounds> found;
  std::vector<Extent> open{domain};
  for (std::size_t count = 0; !open.empty() && count < 100 * most_cells; ++count) {
    if (count % 1024 == 1023) Deadline::current().check();
    const Extent cell = open.back();
    open.pop_back();
    formulas.bound(cell, bounds);
    formulas.find_live(bounds, is_live);
    bool switches = false;
    for (std::size_t k = 0; k < bounds.size() && !switches; ++k) {
      const Enclosure::Step& step = formulas.steps()[k];
      switches =
          is_live[k] != 0 && !step.is_opaque && (step.axes & others).none() && formulas.may_switch(k, bounds);
    }
    if (!switches) continue;
    const auto [lower, upper] = cell[axis];
    const double shortest =
        1e-14 * std::max({std::abs(lower), std::abs(upper), 1e-6 * width_of(domain[axis])});
    if (upper - lower > shortest) {
      open.emplace_back(cell)[axis].lower = (lower + upper) / 2;
      open.emplace_back(cell)[axis].upper = (lower + upper) / 2;
    } else if (!found.empty() && lower - found.back().upper <= 100 * shortest) {
      found.back().upper = upper;
    } else {
      found.push_back(cell[axis]);
    }
  }
  return found;
}

}  // namespace specvmm::data
