#include <doctest/doctest.h>

#include <cstdlib>
#include <new>

#include "galerkin/fixture.hpp"
#include "solvers/newton.hpp"

namespace {

thread_local long allocations = 0;

void* counted(std::size_t size, std::size_t alignment) {
  ++allocations;
  void* memory = std::aligned_alloc(alignment, (size / alignment + 1) * alignment);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

}  // namespace

// Not inlined, or the compiler takes the pairing of new and free for a mistake.
void* operator new(std::size_t size) { return counted(size, alignof(std::max_align_t)); }
// The address sanitizer has its own form of this, which does not call the one above.
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++allocations;
  return std::malloc(size + 1);
}
void* operator new(std::size_t size, std::align_val_t alignment) {
  return counted(size, static_cast<std::size_t>(alignment));
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/,
                                       std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}

namespace specvmm::testing {

TEST_CASE("Residuals and linear solves allocate only the first time" * doctest::test_suite("long")) {
  for (const std::string equation : {"gauss", "p-laplace", "typed"}) {
    for_each_discretisation([&](Condition condition, Basis basis, int dimension) {
      INFO(label(equation, condition, basis, dimension));
      const Fixture fixture(Manufactured(dimension).problem(equation, condition, 1e-2));
      const auto system = fixture.linearised(uneven(basis, dimension, 12));
      const Vector x(system->size());
      Vector residual(x.size());
      Vector right(x.size());
      Vector step(x.size());
      solvers::Newton newton;
      const auto allocations_in_step = [&] {
        const long before = allocations;
        system->evaluate(x, residual);
        system->precondition(residual, right);
        newton.solve_linear(*system, right, step, 1e-6, 20);
        return allocations - before;
      };
      CHECK(allocations_in_step() > 0);
      CHECK(allocations_in_step() == 0);
    });
  }
}

}  // namespace specvmm::testing
