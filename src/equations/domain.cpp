#include "equations/domain.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include "base/suggest.hpp"
#include "formula/lexer.hpp"
#include "geometry/curved.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::equations {
namespace {

struct ShapeName {
  std::string_view name;
  ShapeKind kind;
  /// How many arguments it needs, and how many more give its centre.
  std::size_t sizes, centre;
  std::string_view usage;
};

constexpr ShapeName shape_names[] = {
    {"disc", ShapeKind::disc, 1, 2, "disc(R) or disc(R, cx, cy)"},
    {"disk", ShapeKind::disc, 1, 2, "disk(R) or disk(R, cx, cy)"},
    {"ellipse", ShapeKind::ellipse, 2, 2, "ellipse(a, b) or ellipse(a, b, cx, cy)"},
    {"annulus", ShapeKind::annulus, 2, 2, "annulus(r0, r1) or annulus(r0, r1, cx, cy)"},
    {"polar", ShapeKind::polar, 1, 0, "polar(R), with R a formula of theta"},
    {"curve", ShapeKind::curve, 2, 0, "curve(X, Y), with X and Y formulas of theta"},
    {"ball", ShapeKind::ball, 1, 3, "ball(R) or ball(R, cx, cy, cz)"},
    {"ellipsoid", ShapeKind::ellipsoid, 3, 3, "ellipsoid(a, b, c) or ellipsoid(a, b, c, cx, cy, cz)"}};

[[noreturn]] void refuse_domain(const std::string& fault) { throw InvalidInput("domain", fault); }

/// The parts between the separators that are outside brackets, without blanks at their ends.
std::vector<std::string> outer_parts(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char c : text) {
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    c == separator&& depth == 0 ? void(parts.emplace_back()) : parts.back().push_back(c);
  }
  for (std::string& part : parts) {
    part.erase(part.find_last_not_of(" \t") + 1);
    part.erase(0, part.find_first_not_of(" \t"));
  }
  return parts;
}

const ShapeName& shape_named(const std::string& name) {
  const auto* found = std::ranges::find(shape_names, name, &ShapeName::name);
  if (found != std::end(shape_names)) return *found;
  std::vector<std::string> known;
  for (const ShapeName& shape : shape_names) known.emplace_back(shape.name);
  refuse_domain(fmt::format("unknown shape '{}'.{} The shapes are {}.", formula::printable(name),
                            suggestion(name, known), fmt::join(known, ", ")));
}

bool is_outline(ShapeKind kind) { return kind == ShapeKind::polar || kind == ShapeKind::curve; }

/// A formula of theta, with x in its place.
formula::NodeId by_theta(formula::Scope& scope, const std::string& text) {
  const formula::NodeId root = scope.parse(text, "domain", formula::Kind::position);
  const formula::NodeId angle = scope.angle();
  formula::Graph& graph = scope.graph();
  const auto with = [&](formula::NodeId other) {
    return graph.substitute(root, [&](formula::NodeId id) { return id == angle ? other : formula::no_node; });
  };
  if (graph[with(graph.leaf(formula::Op::setting, 0))].depends.on_position())
    refuse_domain(fmt::format("'{}' depends on position. A boundary may use only theta and parameters.",
                              formula::printable(text)));
  return with(graph.leaf(formula::Op::coordinate, 0));
}

Bounds checked_interval(Bounds side, char axis) {
  if (side.lower < side.upper && std::isfinite(side.upper - side.lower)) return side;
  refuse_domain(fmt::format(
      "the interval {}:{} in {} {}", side.lower, side.upper, axis,
      side.lower >= side.upper ? "is empty: the lower bound must be less than the upper" : "is not finite"));
}

}  // namespace

std::vector<std::string> DomainText::side_names() const {
  std::vector<std::string> names;
  if (kind != ShapeKind::box) names = {kind == ShapeKind::annulus ? "inner" : "", "outer", "", ""};
  if (is_solid()) names.resize(6);
  while (std::ssize(names) < std::ptrdiff_t{2} * dimension())
    names.push_back(fmt::format("{}{}", "xyz"[names.size() / 2], names.size() % 2 == 0 ? "min" : "max"));
  return names;
}

bool is_shape(std::string_view text) {
  const std::string first = outer_parts(text, ',')[0];
  const std::string name = outer_parts(first.substr(0, first.find('(')), ',')[0];
  return outer_parts(first, ':').size() == 1 && formula::is_name(name);
}

DomainText split_domain(const Problem& problem) {
  if (problem.shape.empty()) {
    if (problem.domain.empty() || problem.domain.size() > 3)
      refuse_domain(
          fmt::format("the box needs 1, 2 or 3 intervals, as in 0:1,0:1, but has {}", problem.domain.size()));
    return {ShapeKind::box, {}, problem.domain};
  }
  const std::vector<std::string> parts = outer_parts(problem.shape, ',');
  const std::size_t open = parts[0].find('(');
  const ShapeName& shape = shape_named(outer_parts(parts[0].substr(0, open), ',')[0]);
  DomainText text{shape.kind};
  if (open != std::string::npos && parts[0].back() == ')')
    text.arguments = outer_parts(parts[0].substr(open + 1, parts[0].size() - open - 2), ',');
  if ((text.arguments.size() != shape.sizes && text.arguments.size() != shape.sizes + shape.centre) ||
      std::ranges::count(text.arguments, "") > 0)
    refuse_domain(fmt::format("'{}' is not a shape. Write {}.", formula::printable(parts[0]), shape.usage));
  if (parts.size() == 1) return text;
  const std::vector<std::string> ends = outer_parts(parts[1], ':');
  if (text.is_solid() || parts.size() > 2 || ends.size() != 2)
    refuse_domain(
        "only a plane shape can be followed by more, and that is one interval in z, as in disc(1),0:2");
  text.intervals.push_back({ends[0], ends[1]});
  return text;
}

Domain::Domain(const DomainText& text, formula::Scope& scope) : kind_(text.kind) {
  const auto number = [&](const std::string& own) {
    return scope.parse(own, "domain", formula::Kind::scalar);
  };
  for (const std::string& argument : text.arguments)
    arguments_.emplace_back(scope.graph(), is_outline(kind_) ? by_theta(scope, argument) : number(argument));
  for (const Interval& interval : text.intervals) {
    for (const Expression* end : {&interval.lower, &interval.upper})
      bounds_.emplace_back(scope.graph(), number(end->text()));
  }
}

bool Domain::uses(std::string_view parameter) const {
  const auto is_user = [&](const formula::Formula& formula) { return formula.uses(parameter); };
  return std::ranges::any_of(arguments_, is_user) || std::ranges::any_of(bounds_, is_user);
}

std::shared_ptr<const geometry::Region> Domain::region(const formula::Parameters& parameters) const {
  std::vector<Bounds> box;
  for (std::size_t k = 0; k < bounds_.size(); k += 2)
    box.push_back(checked_interval({bounds_[k].value(parameters), bounds_[k + 1].value(parameters)},
                                   kind_ == ShapeKind::box ? "xyz"[k / 2] : 'z'));
  if (kind_ == ShapeKind::box) return geometry::make_box(std::move(box));
  std::vector<double> inputs;
  for (const auto& [name, value] : parameters) {
    if (uses(name)) inputs.push_back(value);
  }
  const std::lock_guard lock(mutex_);
  if (!last_.second || last_.first != inputs)
    last_ = {std::move(inputs), curved(parameters, box.empty() ? std::nullopt : std::optional(box[0]))};
  return last_.second;
}

geometry::Curve Domain::curve(const formula::Parameters& parameters) const {
  return [this, &parameters](const std::vector<double>& angles) {
    std::vector<std::vector<double>> values(arguments_.size(), angles);
    for (std::size_t k = 0; k < values.size(); ++k)
      arguments_[k].evaluate(parameters, angles.size(), {angles.data(), angles.data(), angles.data()},
                             values[k].data());
    if (const auto least = std::ranges::min_element(values[0]); kind_ == ShapeKind::polar && *least <= 0)
      refuse_domain(fmt::format("the radius must be positive, but is {:.4g} at theta = {:.4g}", *least,
                                angles[least - values[0].begin()]));
    std::vector<geometry::Complex> points;
    for (std::size_t j = 0; j < angles.size(); ++j)
      points.push_back(kind_ == ShapeKind::polar ? values[0][j] * std::polar(1.0, angles[j])
                                                 : geometry::Complex(values[0][j], values[1][j]));
    return points;
  };
}

std::shared_ptr<const geometry::Region> Domain::curved(const formula::Parameters& parameters,
                                                       std::optional<Bounds> height) const {
  geometry::Curved::Shape shape{nullptr, 0, height, kind_ >= ShapeKind::ball};
  if (is_outline(kind_)) {
    std::optional<geometry::Recipe> recipe = recipe_;
    shape.plane = geometry::map_inside(curve(parameters), recipe);
    if (!recipe_) recipe_ = recipe;
    return std::make_shared<const geometry::Curved>(std::move(shape));
  }
  const ShapeName& own = *std::ranges::find(shape_names, kind_, &ShapeName::kind);
  std::vector<double> numbers(own.sizes + own.centre);
  for (std::size_t k = 0; k < arguments_.size(); ++k) {
    numbers[k] = arguments_[k].value(parameters);
    if (!(std::abs(numbers[k]) < 1e150))
      refuse_domain(fmt::format("argument {} of the {} is not finite", k + 1, own.name));
    if (k < own.sizes && !(numbers[k] > 0))
      refuse_domain(fmt::format("the {}'s {} must be positive, but is {}", own.name,
                                own.sizes == 1 ? "radius"
                                : kind_ == ShapeKind::annulus
                                    ? std::array{"inner radius", "outer radius"}[k]
                                    : std::array{"semi-axis in x", "semi-axis in y", "semi-axis in z"}[k],
                                numbers[k]));
  }
  if (kind_ == ShapeKind::annulus) {
    if (numbers[0] >= numbers[1])
      refuse_domain(fmt::format("the annulus's inner radius, {}, must be less than its outer, {}", numbers[0],
                                numbers[1]));
    shape.hole = std::exchange(numbers[0], numbers[1]) / numbers[1];
  }
  const auto semi_axis = [&](std::size_t a) { return numbers[std::min(a, own.sizes - 1)]; };
  shape.plane =
      geometry::ellipse_map(semi_axis(0), semi_axis(1), {numbers[own.sizes], numbers[own.sizes + 1]});
  if (shape.is_ball) shape.height = Bounds{numbers.back() - semi_axis(2), numbers.back() + semi_axis(2)};
  return std::make_shared<const geometry::Curved>(std::move(shape));
}

}  // namespace specvmm::equations
