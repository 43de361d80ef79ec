#pragma once

#include "spectral/axis.hpp"

namespace specvmm::data {

/// What data is integrated against along an axis that is in one piece, as functions of its variable t.
class TestFunctions {
 public:
  explicit TestFunctions(const spectral::Axis& axis)
      : nodes_(axis.active_nodes()),
        rule_(axis.is_periodic() ? spectral::trapezoidal_rule(axis.degree())
                                 : spectral::lobatto_rule(axis.spec().basis, axis.degree())),
        cardinals_(axis.is_periodic() ? spectral::Cardinals(rule_)
                                      : spectral::Cardinals(axis.spec().basis, rule_)),
        all_(rule_.nodes.size()) {}

  /// The active nodes' cardinal functions, each over its node's weight. Valid until the next call.
  ConstSpan operator()(double t) {
    cardinals_(t, all_);
    for (std::size_t j = 0; j < all_.size(); ++j) all_[j] /= rule_.weights[j];
    return ConstSpan(all_).subspan(nodes_.first, nodes_.count);
  }

  /// Those weights. That of a periodic axis's first node is only half of its own.
  [[nodiscard]] ConstSpan weights() const {
    return ConstSpan(rule_.weights).subspan(nodes_.first, nodes_.count);
  }

 private:
  spectral::Indices nodes_;
  spectral::Rule rule_;
  spectral::Cardinals cardinals_;
  Vector all_;
};

}  // namespace specvmm::data
