#pragma once

#include <cstddef>

namespace specvmm {

/// The bytes of memory that this process may use: the machine's, or less under a resource limit or its
/// cgroup.
double usable_memory();

/// Asks for huge pages under an array, if it is large enough to hold one.
void prefer_huge_pages(void* array, std::size_t bytes);

/// Makes the process's heap stay mapped and use huge pages. A small solve otherwise spends most of its time
/// in page faults. It changes how the whole process allocates, so it is for a program to call, not the
/// library.
void tune_heap();

/// While it lives, usable_memory() on this thread is one of `sharers` equal parts, for work done side by
/// side.
class MemoryShare {
 public:
  explicit MemoryShare(int sharers);
  ~MemoryShare();
  MemoryShare(const MemoryShare&) = delete;
  MemoryShare& operator=(const MemoryShare&) = delete;

 private:
  int previous_;
};

}  // namespace specvmm
