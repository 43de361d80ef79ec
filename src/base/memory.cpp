#include "base/memory.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <new>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "base/cgroup.hpp"
#include "base/shared_state.hpp"

namespace specvmm {
namespace {

thread_local int memory_sharers = 1;

constexpr std::size_t huge_page = 2 << 20;

double address_space_limit() {
  double bytes = INFINITY;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  }
  return bytes;
}

double measure() {
  const double machine =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min({machine, address_space_limit(), cgroup_memory()});
}

}  // namespace

void prefer_huge_pages([[maybe_unused]] void* array, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(huge_page, huge_page, array, bytes) != nullptr)
    madvise(array, bytes - bytes % huge_page, MADV_HUGEPAGE);
#endif
}

void tune_heap() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
  if (address_space_limit() < INFINITY) return;
  // The heap grows by this much address space at once. Only what is touched takes memory.
  constexpr int reserve = 512 << 20;
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 2 * reserve);
  mallopt(M_TOP_PAD, reserve);
  // Blocks that are never touched grow the heap, and then move its free end past the pages that are small
  // already. Each block's end is written to, so the second must come after the advice.
  static std::array<void* volatile, 2> spacers{};
  void* const before = sbrk(0);
  spacers[0] = ::operator new(256 << 10, std::nothrow);
  const std::ptrdiff_t grown = static_cast<char*>(sbrk(0)) - static_cast<char*>(before);
  if (spacers[0] != nullptr && grown > 0) {
    prefer_huge_pages(before, grown);
    const std::uintptr_t end = reinterpret_cast<std::uintptr_t>(spacers[0]) + (256 << 10) + 64;
    spacers[1] =
        ::operator new(std::max<std::size_t>(huge_page - end % huge_page + 64, 256 << 10), std::nothrow);
  }
  mallopt(M_TOP_PAD, 4 << 20);
#endif
}

double usable_memory() {
  return made_once([] { return measure(); }) / memory_sharers;
}

MemoryShare::MemoryShare(int sharers) : previous_(memory_sharers) { memory_sharers = sharers; }

MemoryShare::~MemoryShare() { memory_sharers = previous_; }

}  // namespace specvmm
