#include "base/instruction_set.hpp"

#include <array>
#include <cstddef>

namespace specvmm {
namespace {

std::size_t count_supported_sets() {
#ifdef SPECVMM_X86_KERNELS
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    return __builtin_cpu_supports("avx512f") ? 3 : 2;
  }
#endif
  return 1;
}

}  // namespace

std::span<const InstructionSet> instruction_sets() {
  static constexpr std::array all{InstructionSet::generic, InstructionSet::avx2, InstructionSet::avx512};
  static const std::size_t supported = count_supported_sets();
  return {all.data(), supported};
}

std::string_view name_of(InstructionSet set) {
  constexpr std::array<std::string_view, 3> names{"generic", "avx2", "avx512"};
  return names.at(static_cast<std::size_t>(set));
}

}  // namespace specvmm
