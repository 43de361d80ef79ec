#include "formula/tape.hpp"

#include <algorithm>
#include <memory>

#include "base/simd.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::formula {
namespace {

constexpr std::size_t cache_line = 64;

/// The points in a block: enough to hide the cost of dispatch, and few enough for the arrays to stay in
/// cache.
std::size_t block_length(int array_count) { return array_count <= 256 ? 256 : 16; }

void loop(Op op, std::size_t count, double* __restrict result, const double* a, const double* b,
          const double* c) {
  for (std::size_t i = 0; i < count; ++i) result[i] = apply(op, a[i], b[i], c[i]);
}

/// Runs the loop with its operation as a constant if that is one of `Ops`, which makes it vector code.
template <Op... Ops, class... Arguments>
void specialised_loop(Op op, Arguments... arguments) {
  if (!((op == Ops && (loop(Ops, arguments...), true)) || ...)) loop(op, arguments...);
}

SPECVMM_VECTORISED void execute(std::span<const Tape::Instruction> code, std::size_t count,
                                double* const* arrays) {
  for (const auto& [op, result, arguments] : code) {
    specialised_loop<Op::multiply, Op::add, Op::subtract, Op::masked_multiply, Op::copy, Op::negate,
                     Op::divide, Op::masked_divide, Op::sqrt, Op::select, Op::min, Op::max, Op::abs, Op::sign,
                     Op::less, Op::less_equal, Op::equal, Op::not_equal>(
        op, count, arrays[result], arrays[arguments[0]], arrays[arguments[1]], arrays[arguments[2]]);
  }
}

SPECVMM_VECTORISED void spread(double value, std::size_t count, double* array) {
  std::fill_n(array, count, value);
}

/// This thread's table of `count` aligned arrays of `length` values.
double** scratch_arrays(std::size_t count, std::size_t length) {
  thread_local std::vector<double> storage;
  thread_local std::vector<double*> arrays;
  // One line between arrays keeps them from sharing the same cache sets.
  const std::size_t stride = length + cache_line / sizeof(double);
  if (storage.size() < (count + 1) * stride) storage.resize((count + 1) * stride);
  if (arrays.size() < count) arrays.resize(count);
  void* start = storage.data();
  std::size_t space = storage.size() * sizeof(double);
  auto* aligned = static_cast<double*>(std::align(cache_line, sizeof(double), start, space));
  for (std::size_t k = 0; k < count; ++k) arrays[k] = aligned + k * stride;
  return arrays.data();
}

const double* input_array(const Inputs& inputs, int source) {
  if (source < slot_count) return inputs.jet[source];
  return source < slot_count + 3 ? inputs.points[source - slot_count]
                                 : inputs.coefficients[source - slot_count - 3];
}

}  // namespace

bool Tape::uses(std::string_view name) const {
  if (name == "x" || name == "y" || name == "z") return axes_[name[0] - 'x'];
  return std::ranges::any_of(parameters_,
                             [&](const NamedScalar& parameter) { return parameter.name == name; });
}

void Tape::bind(const Parameters& parameters, std::span<const double> settings,
                std::vector<double>& scalars) const {
  scalars = constants_;
  for (const auto& [name, scalar] : parameters_) {
    const auto found = parameters.find(name);
    if (found == parameters.end()) throw Error("a formula was evaluated without a value for '" + name + "'");
    scalars[scalar] = found->second;
  }
  for (const auto& [setting, scalar] : settings_) scalars[scalar] = settings[setting];
  for (const auto& [op, result, arguments] : scalar_code_) {
    scalars[result] = apply(op, scalars[arguments[0]], scalars[arguments[1]], scalars[arguments[2]]);
  }
}

void Tape::run(std::span<const double> scalars, std::size_t count, const Inputs& inputs,
               std::span<double* const> outputs) const {
  // These come first, while this thread's scratch arrays are free for them to use.
  std::vector<double> supplied = run_externals(scalars, count, inputs.points);
  const std::size_t block = block_length(array_count_);
  double** arrays = scratch_arrays(array_count_, block);
  for (const auto& [scalar, array] : broadcasts_)
    spread(scalars[scalar], std::min(block, count), arrays[array]);
  for (std::size_t start = 0; start < count; start += block) {
    const std::size_t length = std::min(block, count - start);
    for (std::size_t k = 0; k < outputs.size(); ++k) arrays[k] = outputs[k] + start;
    // No instruction writes to an input's array.
    for (const auto& [source, array] : inputs_)
      arrays[array] = const_cast<double*>(input_array(inputs, source)) + start;
    for (std::size_t k = 0; k < externals_.size(); ++k)
      arrays[externals_[k].array] = &supplied[k * count + start];
    Jet jet = inputs.jet;
    for (const double*& slot : jet) slot = slot == nullptr ? nullptr : slot + start;
    run_calls(scalars, length, jet, arrays);
    execute(code_, length, arrays);
  }
}

std::vector<double> Tape::run_externals(std::span<const double> scalars, std::size_t count,
                                        Points points) const {
  std::fill(points.begin() + dimension_, points.end(), nullptr);
  std::vector<double> values(externals_.size() * count);
  for (std::size_t k = 0; k < externals_.size() && count > 0; ++k) {
    const ExternalInput& input = externals_[k];
    input.external->function(count, points, input.time < 0 ? 0 : scalars[input.time], &values[k * count]);
  }
  return values;
}

void Tape::run_calls(std::span<const double> scalars, std::size_t count, const Jet& jet,
                     double* const* arrays) const {
  for (const Call& call : calls_) {
    JetCall arguments{dimension_, scalars[call.argument], count, jet, arrays[call.value]};
    for (int slot = 0; slot < slot_count; ++slot) {
      if (call.derivatives[slot] >= 0) arguments.derivatives[slot] = arrays[call.derivatives[slot]];
    }
    call.function->evaluate(arguments);
  }
}

}  // namespace specvmm::formula
