/// A libFuzzer target for saved solutions; tools/fuzz runs it. Any bytes must be refused with InvalidInput,
/// or else give solutions that can be evaluated. This build ignores checksums, which would stop every
/// mutation.
#include "io/formats/saved.hpp"

#include <cstdint>
#include <cstdlib>

#include "specvmm/errors.hpp"

namespace {

void exercise(const specvmm::Solution& solution) {
  std::vector<double> point;
  for (const specvmm::Bounds side : solution.domain())
    point.push_back(side.lower + (side.upper - side.lower) / 3);
  if (solution.hessian(point).size() != point.size() * point.size()) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::optional<specvmm::Saved> saved;
  try {
    saved = specvmm::io::parse_saved({reinterpret_cast<const char*>(data), size}, "s");
  } catch (const specvmm::InvalidInput& error) {
    if (error.reason().empty()) std::abort();
    return 0;
  }
  exercise(saved->solution);
  for (const specvmm::Snapshot& snapshot : saved->snapshots) exercise(snapshot.solution);
  return 0;
}
