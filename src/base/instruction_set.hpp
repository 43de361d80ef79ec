/// The build compiles each *_kernel.cpp once for every instruction set, into a namespace of that name, and
/// the best one that the processor has is chosen at run time.
#pragma once

#include <span>
#include <string_view>

namespace specvmm {

enum class InstructionSet {
  generic,  ///< the compiler's baseline, on any processor
  avx2,     ///< with FMA
  avx512,
};

/// The sets that this build and this processor both have, the best last.
std::span<const InstructionSet> instruction_sets();

inline InstructionSet best_instruction_set() { return instruction_sets().back(); }

std::string_view name_of(InstructionSet set);

}  // namespace specvmm

/// The object called `kernel` that was compiled for `set`.
#ifdef SPECVMM_X86_KERNELS
#define SPECVMM_KERNEL_FOR(set, kernel)             \
  ((set) == InstructionSet::avx512 ? avx512::kernel \
   : (set) == InstructionSet::avx2 ? avx2::kernel   \
                                   : generic::kernel)
#else
#define SPECVMM_KERNEL_FOR(set, kernel) (static_cast<void>(set), generic::kernel)
#endif
