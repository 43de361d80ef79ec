#pragma once

#include <atomic>
#include <mutex>
#include <optional>

namespace specvmm {

/// A value made on first use, by whichever thread comes first.
template <class T>
class Lazy {
 public:
  template <class Make>
  const T& get(const Make& make) const {
    if (is_made_.load(std::memory_order_acquire)) return *value_;
    const std::lock_guard lock(mutex_);
    if (!value_) value_.emplace(make());
    is_made_.store(true, std::memory_order_release);
    return *value_;
  }

 private:
  // std::call_once would make a system call for each value, which shows in a small solve.
  mutable std::atomic<bool> is_made_ = false;
  mutable std::mutex mutex_;
  mutable std::optional<T> value_;
};

}  // namespace specvmm
