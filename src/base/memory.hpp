#pragma once

namespace specvmm {

/// The bytes of memory that this process may use: the machine's, or less under a resource or container limit.
double usable_memory();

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
