/// The names that the formulas of one problem share, and the graph that holds them all.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include <optional>
#include "formula/graph.hpp"

namespace specvmm::formula {

/// What a formula may use. Each kind adds to the one before.
enum class Kind {
  constant,  ///< numbers and pi
  scalar,    ///< parameters, eps and t
  position,  ///< x, y, z and r
  solution,  ///< u and its derivatives
  equation,  ///< f and "="
};

/// The node that a name stands for, or else why it cannot be used.
struct Meaning {
  NodeId node = no_node;
  std::string fault{};
  std::string hint{};
};

/// The text of each parameter's value, by name.
using Definitions = std::map<std::string, std::string, std::less<>>;

using Externals = std::vector<External>;

inline constexpr std::size_t parameter_limit = 1000;

/// Whether a parameter or data may have this name.
bool is_free_name(const std::string& name);

class Scope {
 public:
  /// `built_in` holds "eps" and, if formulas may use it, "t". Throws InvalidInput for a name that is
  /// malformed, reserved or given twice.
  Scope(int dimension, const Parameters& built_in, const Definitions& definitions,
        const Externals& externals = {});

  /// Adds a formula to the graph. Throws InvalidInput for `option`, or for a parameter that the formula uses.
  NodeId parse(std::string_view text, const std::string& option, Kind kind);
  /// Makes the name f stand for this node in equations.
  void define_f(NodeId node) { f_ = node; }
  /// What nx, ny, nz and un stand for, while a side's condition is parsed.
  using Normal = std::array<NodeId, 4>;
  void set_normal(std::optional<Normal> normal) { normal_ = normal; }
  /// atan2(y, x), which theta stands for.
  NodeId angle() {
    return graph_.make(Op::atan2, graph_.leaf(Op::coordinate, 1), graph_.leaf(Op::coordinate, 0));
  }
  /// The refusal of a name that needs more axes.
  [[nodiscard]] Meaning beyond_dimension(std::string_view name, int needed) const;
  /// The node of a defined parameter: a leaf if its value is a number, or else its formula.
  NodeId resolve(std::string_view name, int depth = 0);

  /// What a name means in a formula of this kind, at this depth of nesting.
  Meaning look_up(std::string_view name, Kind kind, int depth);
  [[nodiscard]] bool is_variable(std::string_view name) const;
  /// Whether f, a defined parameter or an external has been looked up or resolved.
  [[nodiscard]] bool is_used(std::string_view name) const;

  [[nodiscard]] Graph& graph() { return graph_; }
  /// The built-in scalars, and the resolved parameters whose values are numbers.
  [[nodiscard]] const Parameters& numbers() const { return numbers_; }

 private:
  struct Entry {
    std::string text;
    NodeId node = no_node;
    /// In place of the text.
    External external;
  };

  Meaning find(std::string_view name, Kind kind, int depth);
  [[nodiscard]] Meaning unknown(std::string_view name, Kind kind) const;

  Meaning on_side(std::string_view name);

  Graph graph_;
  std::optional<Normal> normal_;
  Parameters numbers_;
  std::map<std::string, Entry, std::less<>> entries_;
  /// The parameters being resolved, outermost first.
  std::vector<std::string_view> open_;
  NodeId f_ = no_node;
  bool f_is_used_ = false;
};

}  // namespace specvmm::formula
