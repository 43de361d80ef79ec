#include "studies/transport/regions.hpp"

#include <fmt/format.h>

#include "equations/model.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::studies {
namespace {

std::shared_ptr<const geometry::Region> region_named(const Transport& problem,
                                                     const std::vector<Interval>& domain,
                                                     const std::string& shape, const std::string& option) {
  Problem stand_in;
  stand_in.pde = "lap";
  stand_in.domain = domain;
  stand_in.shape = shape;
  stand_in.parameters = problem.parameters;
  stand_in.functions = problem.functions;
  try {
    auto region = equations::region_of(stand_in);
    if (region->is_curved() && (region->dimension() > 2 || region->role(0) != spectral::Role::diameter))
      throw InvalidInput("domain", "a transport's curved domain must be plane, and have no hole");
    return region;
  } catch (const InvalidInput& error) {
    throw InvalidInput(error.option() == "domain" ? option : error.option(), error.reason());
  }
}

}  // namespace

std::bitset<3> periodic_axes(const Transport& problem) {
  if (problem.periodic.empty()) return {};
  if (!problem.shape.empty() || !problem.target_shape.empty())
    throw InvalidInput("periodic", "a transport with a curved domain has no periodic axis");
  Problem stand_in;
  stand_in.pde = "lap";
  stand_in.domain.resize(problem.domain.size());
  stand_in.periodic = problem.periodic;
  return equations::Model(stand_in, false).sides().periodic_axes();
}

std::array<std::shared_ptr<const geometry::Region>, 2> regions_of(const Transport& problem) {
  const auto source = region_named(problem, problem.domain, problem.shape, "domain");
  const auto sides = problem.target_shape.empty() ? std::ssize(problem.target_domain) : 2;
  if (sides != 0 && sides != source->dimension()) {
    throw InvalidInput("target-domain", fmt::format("must have {} sides, as the domain does, not {}",
                                                    source->dimension(), sides));
  }
  const auto target = sides == 0 ? source
                                 : region_named(problem,
                                                problem.target_shape.empty() ? problem.target_domain
                                                                             : std::vector<Interval>(2),
                                                problem.target_shape, "target-domain");

  if ((source->is_curved() || target->is_curved()) && !takes_curved_map(*source) &&
      !takes_curved_map(*target)) {
    throw InvalidInput(target->is_curved() ? "target-domain" : "domain",
                       "is not convex, so a map onto it may jump. It can be mapped onto a smooth convex "
                       "region, or from one by the inverse.");
  }
  const std::bitset<3> periodic = periodic_axes(problem);
  for (int a = 0; a < source->dimension(); ++a) {
    const Bounds& own = source->bounds()[a];
    if (periodic[a] && (own.lower != target->bounds()[a].lower || own.upper != target->bounds()[a].upper))
      throw InvalidInput("target-domain",
                         fmt::format("must have the domain's interval in {}, which is periodic", "xyz"[a]));
  }
  return {source, target};
}

}  // namespace specvmm::studies
