#pragma once

#include <cmath>
#include <string>

#include "galerkin/discretisation.hpp"

namespace specvmm::continuation {

using galerkin::State;

/// A number of the state that continuation moves, and the coordinate p that it moves in.
struct Parameter {
  /// For people, and the key of one of the problem's own.
  std::string name = "load";
  /// Null for one of the problem's own. Of those, "eps" moves the viscosity with it.
  double State::*member = &State::share;
  /// If not 0, the value is sign · exp(p). Otherwise it is p.
  double sign = 0;

  static Parameter load() { return {}; }
  static Parameter size() { return {"the size of the data", &State::size}; }
  static Parameter blend() { return {"blend", &State::blend}; }
  static Parameter smoothing() { return {"the smoothing", &State::least_smoothing, 1}; }
  static Parameter viscosity(double eps) { return {"eps", &State::viscosity, std::copysign(1.0, eps)}; }
  static Parameter named(const std::string& name, double value) {
    return {name, nullptr, name == "eps" ? std::copysign(1.0, value) : 0};
  }

  [[nodiscard]] bool is_logarithmic() const { return sign != 0; }
  [[nodiscard]] double value(double p) const { return is_logarithmic() ? sign * std::exp(p) : p; }
  [[nodiscard]] double coordinate(double value) const {
    return is_logarithmic() ? std::log(sign * value) : value;
  }

  [[nodiscard]] double get(const State& state) const {
    return member != nullptr ? state.*member : state.parameters.at(name);
  }
  void set(State& state, double value) const {
    (member != nullptr ? state.*member : state.parameters.at(name)) = value;
    if (name == "eps") state.viscosity = value;
  }
};

}  // namespace specvmm::continuation
