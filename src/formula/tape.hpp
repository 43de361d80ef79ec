/// A part of a Graph compiled to a list of instructions, each a loop over a block of points.
#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formula/graph.hpp"

namespace specvmm::formula {

/// The arrays that a tape reads. Those that it does not use may be null.
struct Inputs {
  Jet jet{};
  Points points{};
  std::span<const double* const> coefficients{};
};

/// Immutable and thread-safe.
class Tape {
 public:
  Tape(const Graph& graph, std::span<const NodeId> outputs);

  /// Whether it reads this parameter, or the coordinate "x", "y" or "z".
  [[nodiscard]] bool uses(std::string_view name) const;
  [[nodiscard]] bool uses_position() const { return axes_.any(); }
  /// Whether run() calls the caller's code, which may run tapes of its own.
  [[nodiscard]] bool has_externals() const { return !externals_.empty(); }

  /// Computes all that is the same at every point, for run().
  void bind(const Parameters& parameters, std::span<const double> settings,
            std::vector<double>& scalars) const;
  /// Fills an array of `count` values for each output. Outputs do not overlap inputs.
  void run(std::span<const double> scalars, std::size_t count, const Inputs& inputs,
           std::span<double* const> outputs) const;

  /// result = op(arguments), between scalars or between arrays.
  struct Instruction {
    Op op;
    int result;
    std::array<int, 3> arguments;
  };

 private:
  class Compiler;

  struct NamedScalar {
    std::string name;
    int scalar;
  };
  /// Connects the input or scalar `source` to an array, or the setting `source` to a scalar.
  struct Link {
    int source;
    int target;
  };
  struct ExternalInput {
    std::shared_ptr<const External> external;
    int array;
    /// The scalar that is the time, or −1.
    int time;
  };
  struct Call {
    const JetFunction* function;
    int argument;
    int value;
    /// −1 for the slots that the function does not read.
    std::array<int, slot_count> derivatives;
  };

  /// `count` values for each external in turn.
  [[nodiscard]] std::vector<double> run_externals(std::span<const double> scalars, std::size_t count,
                                                  Points points) const;
  void run_calls(std::span<const double> scalars, std::size_t count, const Jet& jet,
                 double* const* arrays) const;

  int dimension_;
  std::bitset<3> axes_;

  /// The scalars, with the constants in place.
  std::vector<double> constants_;
  std::vector<NamedScalar> parameters_;
  std::vector<Link> settings_;
  std::vector<Instruction> scalar_code_;

  /// The first arrays are the outputs.
  int array_count_;
  /// The sources number the slots, then the coordinates, then the coefficients.
  std::vector<Link> inputs_;
  std::vector<ExternalInput> externals_;
  std::vector<Link> broadcasts_;
  std::vector<Call> calls_;
  std::vector<Instruction> code_;
};

}  // namespace specvmm::formula
