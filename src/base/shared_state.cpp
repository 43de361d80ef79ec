#include "base/shared_state.hpp"

#include <pthread.h>

namespace specvmm {
namespace {

pthread_mutex_t cache_mutex = PTHREAD_MUTEX_INITIALIZER;
std::atomic<int> generation = 1;

void lock_caches() { pthread_mutex_lock(&cache_mutex); }
void unlock_caches() { pthread_mutex_unlock(&cache_mutex); }

/// When the library is loaded, which is before any thread can hold the lock.
[[gnu::constructor]] void watch_forks() {
  pthread_atfork(lock_caches, unlock_caches, [] {
    ++generation;
    unlock_caches();
  });
}

}  // namespace

CacheLock::CacheLock() { lock_caches(); }
CacheLock::~CacheLock() { unlock_caches(); }

int process_generation() { return generation.load(std::memory_order_relaxed); }

}  // namespace specvmm
