#include "equations/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "equations/compiled_equation.hpp"
#include "equations/diagnosis.hpp"
#include "equations/parsed_problem.hpp"
#include "equations/rewriting.hpp"
#include "equations/samples.hpp"
#include "equations/side_checks.hpp"
#include "formula/derivative.hpp"
#include "geometry/box.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::equations {
namespace {

using formula::Formula;
using formula::Parameters;

/// Whether a typed equation must be turned round to increase with the Hessian.
bool is_reversed(ParsedProblem& parsed, const Samples& samples) {
  const NodeId root = with_expanded_divergences(parsed.graph, parsed.equation);
  const int sign = samples.orientation(parsed.graph, root);
  if (sign != 0) return sign < 0;
  parsed.warnings.emplace_back(
      "the equation does not look elliptic: it neither increases nor decreases with the Hessian");
  return samples.arbitrary_orientation(parsed.graph, root) < 0;
}

/// The option that a part of F was written in.
std::string origin(const ParsedProblem& parsed, NodeId part) {
  const Graph& graph = parsed.graph;
  if (part == parsed.f) return "f";
  if (graph[part].op == formula::Op::external) return "data " + graph.external_of(graph[part])->name;
  for (const auto& [name, node] : parsed.definitions) {
    if (node == part) return "set " + name;
  }
  if (parsed.family != nullptr) {
    return parsed.f == Graph::zero ? fmt::format("set {}", parsed.family->parameter.name) : "f";
  }
  const bool is_from_f = graph[parsed.f].depends.on_position() &&
                         (contains(graph, parsed.f, part) || contains(graph, part, parsed.f));
  return is_from_f ? "f" : "pde";
}

bool uses(const Graph& graph, std::span<const NodeId> roots, std::string_view parameter) {
  return std::ranges::any_of(graph.needed_by(roots), [&](NodeId id) {
    return graph[id].op == formula::Op::parameter && graph.parameter_name(graph[id]) == parameter;
  });
}

}  // namespace

struct Model::Parts {
  Parts(const Problem& problem, bool time_dependent, const Expression& initial_data)
      : parsed(parse_problem(problem, time_dependent, initial_data)),
        g(parsed.graph, parsed.g),
        bc_value(parsed.graph, parsed.bc_value),
        initial(parsed.graph, parsed.initial),
        condition(problem.bc) {
    if (parsed.exact) exact.emplace(parsed.graph, *parsed.exact);
    const auto region = parsed.domain->region(parsed.numbers);
    const Samples samples(*region, g, parsed.numbers);
    Graph& graph = parsed.graph;
    if (parsed.family == nullptr && !parsed.is_rate && is_reversed(parsed, samples))
      parsed.equation = graph.make(formula::Op::negate, parsed.equation);
    const bool stands_alone = problem.eps == 0 && !std::signbit(problem.eps) && !time_dependent;
    find_obstacles(stands_alone);
    if (stands_alone)
      parsed.equation = with_balanced_branches(graph, parsed.equation, samples, region->shortest() / 30);
    expanded = with_expanded_divergences(graph, parsed.equation);
    if (const NodeId trace =
            time_dependent && problem.eps == 0 ? diffusivity_of(graph, expanded) : Graph::zero;
        graph[trace].depends.slots == formula::Slots(1)) {
      diffusivity.emplace(graph, std::array{trace});
      // The weak form conserves mass, but undershoots further. A front at which the diffusivity falls
      // linearly moves at the right speed without it.
      const bool is_linear =
          graph[formula::differentiate(graph, trace)[formula::value_slot]].depends.slots.none();
      if (is_linear && !has_rough_flux(graph, parsed.equation)) parsed.equation = expanded;
      parsed.equation = with_forward_diffusion(graph, parsed.equation, trace);
    }
    find_load(samples);
    hoist_coefficients();
    find_sides(samples, time_dependent);
    argument = Formula(graph, parsed.argument);
    blueprint.is_concave = std::signbit(problem.eps);
  }

  /// Those that were typed into F are the same problem only if it has no other terms.
  void find_obstacles(bool is_steady_and_second_order) {
    Constrained parts = is_steady_and_second_order ? split_obstacles(parsed.graph, parsed.equation)
                                                   : Constrained{parsed.equation};
    std::optional<NodeId>& lower = parts.obstacles[0];
    if (parsed.obstacle)
      lower = lower ? parsed.graph.make(formula::Op::max, *lower, *parsed.obstacle) : parsed.obstacle;
    parsed.equation = parts.rest;
    for (const int side : {0, 1}) {
      if (!parts.obstacles[side]) continue;
      obstacles[side].emplace(parsed.graph, *parts.obstacles[side]);
      roots.push_back(*parts.obstacles[side]);
    }
  }

  void find_sides(const Samples& samples, bool time_dependent) {
    SideChecks checks(parsed, expanded, samples);
    sides = Sides(parsed, checks.poles());
    checks.run();
    may_float = !time_dependent && !obstacles[0] && !obstacles[1] && sides.values().empty();
    if (const double trace = !sides.are_all_given()
                                 ? samples.typical(parsed.graph, diffusivity_of(parsed.graph, expanded))
                                 : 0;
        trace > 0)
      diffusion = trace / parsed.graph.dimension();
  }

  void find_load(const Samples& samples) {
    terms = split_terms(parsed.graph, expanded);
    const NodeId at_zero = at_zero_hessian(parsed.graph, terms.principal);
    blueprint.substitutes_zero =
        at_zero != Graph::zero && samples.is_finite_with(parsed.graph, at_zero, terms.principal);
  }

  std::vector<Coefficient> coefficients_of(const std::vector<PositionPart>& parts) const {
    std::vector<Coefficient> all;
    for (const PositionPart& part : parts)
      all.push_back(
          {Formula(parsed.graph, part.node), part.is_source, origin(parsed, part.node), part.is_conditional});
    return all;
  }

  void hoist_coefficients() {
    Graph& graph = parsed.graph;
    const NodeId root = with_time_apart(graph, parsed.equation);
    const std::vector<PositionPart> parts = position_parts(graph, root);
    const std::vector<NodeId> divergences = divergences_in(graph, root);
    if (std::ssize(divergences) > most_divergences)
      throw InvalidInput(
          "pde", fmt::format("it has more than {} divergences. Join them into one.", most_divergences));
    blueprint.coefficients = coefficients_of(parts);
    std::vector<NodeId> components;
    for (const NodeId id : divergences) {
      blueprint.divergences.push_back(
          graph.supplied_divergence(static_cast<int>(parts.size() + blueprint.divergences.size())));
      std::ranges::copy(graph.flux_of(graph[id]), std::back_inserter(components));
    }
    blueprint.root = graph.substitute(with_coefficients(graph, root, parts), [&](NodeId id) {
      const auto found = std::ranges::find(divergences, id);
      return found == divergences.end() ? formula::no_node
                                        : blueprint.divergences[found - divergences.begin()];
    });
    roots.insert(roots.end(), components.begin(), components.end());
    roots.insert(roots.end(), {parsed.argument, expanded});
    if (!components.empty()) make_flux(std::move(components));
  }

  void make_flux(std::vector<NodeId> components) {
    std::vector<PositionPart> parts;
    for (const NodeId component : components) {
      for (const PositionPart& part : position_parts(parsed.graph, component)) {
        if (std::ranges::count(parts, part.node, &PositionPart::node) == 0) parts.push_back(part);
      }
    }
    for (NodeId& component : components) component = with_coefficients(parsed.graph, component, parts);
    flux.emplace(parsed.graph, components, coefficients_of(parts));
  }

  ParsedProblem parsed;
  Formula g;
  Formula bc_value;
  Formula initial;
  std::optional<Formula> exact;
  Condition condition;

  std::array<std::optional<Formula>, 2> obstacles;
  /// The family's parameter.
  Formula argument;
  /// F with total derivatives for its divergences, which is how it is examined.
  NodeId expanded = Graph::zero;
  /// That, with the fluxes and the obstacles.
  std::vector<NodeId> roots;
  Terms terms;
  Blueprint blueprint;
  std::optional<Flux> flux;
  std::optional<formula::Tape> diffusivity;
  Sides sides;
  /// Whether only F or a side's condition can fix u's constant.
  bool may_float = false;
  double diffusion = 1;
};

Model::Model(const Problem& problem, bool time_dependent, const Expression& initial)
    : parts_(std::make_shared<Parts>(problem, time_dependent, initial)) {}

int Model::dimension() const { return parts_->parsed.graph.dimension(); }
const Parameters& Model::parameters() const { return parts_->parsed.numbers; }
const Formula& Model::g() const { return parts_->g; }
const Sides& Model::sides() const { return parts_->sides; }
const Formula& Model::bc_value() const { return parts_->bc_value; }
const std::optional<Formula>& Model::exact() const { return parts_->exact; }
const Formula& Model::initial() const { return parts_->initial; }
Condition Model::condition() const { return parts_->condition; }
const std::vector<std::string>& Model::warnings() const { return parts_->parsed.warnings; }

std::shared_ptr<const geometry::Region> Model::region(const Parameters& parameters) const {
  return parts_->parsed.domain->region(parameters);
}

bool Model::admits(const Parameters& parameters) const {
  const Family* family = parts_->parsed.family;
  if (family != nullptr && family->parameter.admits != nullptr &&
      !family->parameter.admits(parts_->argument.value(parameters), dimension())) {
    return false;
  }
  try {
    return std::ranges::all_of(parameters, [](const auto& entry) { return std::isfinite(entry.second); }) &&
           region(parameters) != nullptr;
  } catch (const InvalidInput&) {
    return false;
  }
}

std::unique_ptr<Equation> Model::equation(Form form) const {
  std::unique_ptr<Equation> result = compile_equation(parts_->parsed.graph, parts_->blueprint, form);
  result->bind(parameters(), 1);
  return result;
}

bool Model::has_determinant() const {
  return uses_determinant(parts_->parsed.graph, parts_->parsed.equation);
}

bool Model::is_expandable() const {
  return parts_->flux && parts_->flux->is_regular(parameters()) && !parameters().contains("t") &&
         !has_rough_flux(parts_->parsed.graph, parts_->parsed.equation);
}

Model Model::expanded() const {
  auto parts = std::make_shared<Parts>(*parts_);
  parts->parsed.equation = with_least_diffusion_one(parts->parsed.graph, parts->expanded);
  parts->blueprint.divergences.clear();
  parts->flux.reset();
  parts->hoist_coefficients();
  return Model(std::move(parts));
}

const Flux* Model::flux() const { return parts_->flux ? &*parts_->flux : nullptr; }
const formula::Tape* Model::diffusivity() const {
  return parts_->diffusivity ? &*parts_->diffusivity : nullptr;
}
const std::array<std::optional<Formula>, 2>& Model::obstacles() const { return parts_->obstacles; }

bool Model::has_switches() const {
  const Graph& graph = parts_->parsed.graph;
  return has_obstacle() || std::ranges::any_of(graph.needed_by(parts_->expanded), [&](NodeId id) {
           return graph[id].depends.on_hessian() &&
                  (graph[id].op == formula::Op::max || graph[id].op == formula::Op::min);
         });
}

bool Model::equation_uses(std::string_view parameter) const {
  return uses(parts_->parsed.graph, parts_->roots, parameter);
}

bool Model::domain_uses(std::string_view parameter) const { return parts_->parsed.domain->uses(parameter); }

formula::Enclosure Model::enclosure() const { return {parts_->parsed.graph, parts_->roots}; }

Bounds Model::reaction(const Parameters& parameters) const {
  const ParsedProblem& parsed = parts_->parsed;
  Bounds all{0, 0};
  const auto add = [&](NodeId root, const formula::Extent& cell) {
    if (!parsed.graph[root].depends.slots[formula::value_slot]) return;
    Graph graph = parsed.graph;
    const NodeId slope = formula::differentiate(graph, root)[formula::value_slot];
    std::vector<Bounds> bounds;
    formula::Enclosure(graph, std::array{slope}).at(parameters).bound(cell, bounds);
    all = {std::min(bounds.back().lower, all.lower), std::max(bounds.back().upper, all.upper)};
  };
  const auto where = region(parameters);
  const auto around = [&](int side) {
    std::array<Bounds, 3> positions{{{-1, 1}, {-1, 1}, {-1, 1}}};
    if (side >= 0) positions[side / 2].lower = positions[side / 2].upper = side % 2 == 0 ? -1 : 1;
    const auto [x, y, z] = where->enclose(positions);
    return formula::Extent{x, y, z, {}};
  };
  add(parts_->expanded, around(-1));
  for (int k = 0; k < std::ssize(parsed.sides); ++k) {
    if (parsed.sides[k].kind == spectral::End::natural) add(parsed.sides[k].rough_slope, around(k));
  }
  return all;
}

bool Model::is_proper(const Parameters& parameters) const {
  const Bounds slopes = reaction(parameters);
  return slopes.upper <= 0 && (slopes.lower == 0 || !std::signbit(parameters.at("eps")));
}

bool Model::has_free_constant(const Parameters& parameters) const {
  if (!parts_->may_float) return false;
  const Bounds slopes = reaction(parameters);
  return slopes.lower == 0 && slopes.upper == 0;
}

double Model::typical_diffusion() const { return parts_->diffusion; }

std::string Model::why_not_finite(const Parameters& parameters, const std::array<double, 3>& place,
                                  const std::array<double, formula::slot_count>& jet) const {
  return equations::why_not_finite(parts_->parsed.graph, parts_->expanded, parameters, place, jet);
}

std::optional<std::string> Model::load_parameter() const {
  const ParsedProblem& parsed = parts_->parsed;
  if (parts_->blueprint.substitutes_zero || has_obstacle()) return std::nullopt;
  const std::array elsewhere{parts_->terms.principal, parsed.argument, parsed.bc_value};
  for (const auto& [name, node] : parsed.definitions) {
    if (parsed.numbers.contains(name) && is_proportional(parsed.graph, parts_->terms.lower, node) &&
        !uses(parsed.graph, elsewhere, name) && !domain_uses(name) && !sides().use(name)) {
      return name;
    }
  }
  return std::nullopt;
}

std::shared_ptr<const geometry::Region> region_of(const Problem& problem, bool depends_on_time) {
  const Model model(problem, depends_on_time);
  return model.region(model.parameters());
}

}  // namespace specvmm::equations

specvmm::Expression::Expression(double value) : text_(fmt::format("{}", value)) {}

std::vector<specvmm::Bounds> specvmm::validate(const Problem& problem) {
  return equations::region_of(problem)->bounds();
}
