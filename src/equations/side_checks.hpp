#pragma once

#include <bitset>
#include "equations/parsed_problem.hpp"
#include "equations/samples.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::equations {

/// Whether the equation and the data suit the open sides, as far as samples of F show.
class SideChecks {
 public:
  /// `equation` is F with its divergences expanded, and increases with the Hessian. All must outlive the
  /// checks.
  SideChecks(ParsedProblem& parsed, NodeId equation, const Samples& samples)
      : parsed_(parsed), equation_(equation), samples_(samples) {}

  /// The open sides on which F is not finite, though it is just inside.
  [[nodiscard]] std::bitset<6> poles() const;
  /// Throws InvalidInput for data that is not periodic, and for a free side that needs a condition. Warns of
  /// a condition that has no effect.
  void run() const;

 private:
  /// The samples, a share of the axis inside one side.
  [[nodiscard]] Samples near(int side, double depth) const;
  void check_periodic(int axis, NodeId node, const std::string& option, int face = -1) const;
  /// What the equation does across a side, at all samples.
  struct Crossing {
    bool diffuses = true;
    bool flows_in = true;
    bool is_degenerate = true;
  };
  [[nodiscard]] Crossing crossing(int side) const;
  void check_open(int side) const;

  ParsedProblem& parsed_;
  NodeId equation_;
  const Samples& samples_;
};

/// The fault of a free side across which the equation diffuses, or else flows in.
InvalidInput needs_condition(const std::string& side, bool diffuses);

}  // namespace specvmm::equations
