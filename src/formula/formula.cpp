#include "formula/formula.hpp"

#include "base/shared_state.hpp"
#include "formula/enclosure.hpp"
#include "formula/scope.hpp"
#include "formula/tape.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::formula {

Formula::Formula() {
  *this = made_once([] { return Formula(Graph(2), Graph::zero); });
}

Formula::Formula(const Graph& graph, NodeId root)
    : tape_(std::make_shared<Tape>(graph, std::span(&root, 1))),
      enclosure_(std::make_shared<Enclosure>(graph, std::span(&root, 1))) {}

bool Formula::uses(std::string_view name) const { return tape_->uses(name); }

bool Formula::uses_position() const { return tape_->uses_position(); }

bool Formula::has_externals() const { return tape_->has_externals(); }

double Formula::value(const Parameters& parameters) const {
  if (uses_position()) throw Error("a formula of position has no single value");
  double result = 0;
  evaluate(parameters, 1, {}, &result);
  return result;
}

void Formula::evaluate(const Parameters& parameters, std::size_t count, const Points& points,
                       double* values) const {
  thread_local std::vector<double> reused;
  std::vector<double> own;
  std::vector<double>& scalars = tape_->has_externals() ? own : reused;
  tape_->bind(parameters, {}, scalars);
  tape_->run(scalars, count, {.points = points}, {&values, 1});
}

double constant(std::string_view text, const std::string& option) {
  Scope scope(3, {}, {});
  const NodeId root = scope.parse(text, option, Kind::constant);
  return scope.graph()[root].value;
}

}  // namespace specvmm::formula
