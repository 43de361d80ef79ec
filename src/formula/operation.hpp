/// The operations that formulas are made of, and their values.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

namespace specvmm::formula {

// clang-format off
enum class Op : std::uint8_t {
  // Leaves. A setting is a scalar that the program supplies, and a coefficient an array that it supplies.
  // An external is a function of position that the caller computes. A divergence is that of a flux, which the
  // program takes in weak form.
  constant, parameter, setting, coordinate, slot, coefficient, external, divergence,
  // A JetFunction, and its derivative by one slot.
  call, call_derivative,
  // One argument.
  copy, negate, abs, sign, sqrt, cbrt, exp, log, log10, log2, sin, cos, tan, asin, acos, atan,
  sinh, cosh, tanh, asinh, acosh, atanh, erf, floor, ceil,
  // Two arguments.
  add, subtract, multiply, divide, pow, atan2, hypot, min, max, less, less_equal, equal, not_equal,
  masked_multiply,  ///< a b, and 0 where a = 0 whatever b is
  masked_divide,    ///< a / b, and 0 where b = 0
  // Three arguments.
  select,
};
// clang-format on

/// The value of an operation from `copy` on. Arguments that it does not take are ignored.
inline double apply(Op op, double a, double b, double c) {
  // clang-format off
  switch (op) {
    case Op::copy: return a;
    case Op::negate: return -a;
    case Op::abs: return std::abs(a);
    case Op::sign: return a > 0 ? 1 : a < 0 ? -1 : a;
    case Op::sqrt: return std::sqrt(a);
    case Op::cbrt: return std::cbrt(a);
    case Op::exp: return std::exp(a);
    case Op::log: return std::log(a);
    case Op::log10: return std::log10(a);
    case Op::log2: return std::log2(a);
    case Op::sin: return std::sin(a);
    case Op::cos: return std::cos(a);
    case Op::tan: return std::tan(a);
    case Op::asin: return std::asin(a);
    case Op::acos: return std::acos(a);
    case Op::atan: return std::atan(a);
    case Op::sinh: return std::sinh(a);
    case Op::cosh: return std::cosh(a);
    case Op::tanh: return std::tanh(a);
    case Op::asinh: return std::asinh(a);
    case Op::acosh: return std::acosh(a);
    case Op::atanh: return std::atanh(a);
    case Op::erf: return std::erf(a);
    case Op::floor: return std::floor(a);
    case Op::ceil: return std::ceil(a);
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    case Op::pow: return std::pow(a, b);
    case Op::atan2: return std::atan2(a, b);
    case Op::hypot: return std::hypot(a, b);
    case Op::min: return b < a || std::isnan(a) ? b : a;
    case Op::max: return b > a || std::isnan(a) ? b : a;
    case Op::less: return a < b ? 1 : 0;
    case Op::less_equal: return a <= b ? 1 : 0;
    case Op::equal: return a == b ? 1 : 0;
    case Op::not_equal: return a != b ? 1 : 0;
    case Op::masked_multiply: return a == 0 ? 0 : a * b;
    case Op::masked_divide: return b == 0 ? 0 : a / b;
    case Op::select: return a == 0 ? c : std::isnan(a) ? a : b;
    default: return std::numeric_limits<double>::quiet_NaN();
  }
  // clang-format on
}

constexpr bool may_jump(Op op) {
  return op == Op::select || op == Op::sign || op == Op::floor || op == Op::ceil ||
         (op >= Op::less && op <= Op::not_equal);
}

/// Whether the argument at this position is one that may not be taken, and so may be undefined.
constexpr bool is_branch(Op op, int position) {
  return op == Op::min || op == Op::max || (op == Op::select && position > 0);
}

}  // namespace specvmm::formula
