#pragma once

#include <vector>
#include "galerkin/preconditioners/dissection.hpp"

namespace specvmm::galerkin {

/// The factorisation of a Stencil on a line, without pivoting. A ring's nodes are taken from its two halves
/// in turn, which doubles the band.
class BandSolver {
 public:
  explicit BandSolver(const Stencil& stencil);

  /// In place.
  void solve(Span x);

 private:
  template <int Reach>
  void factorise(const Stencil& stencil);
  template <int Reach>
  void substitute(Span x) const;
  /// A node's place in the order of elimination.
  [[nodiscard]] int place(int node) const {
    return !is_ring_ ? node : 2 * node < count_ ? 2 * node : 2 * (count_ - node) - 1;
  }

  int count_;
  bool is_ring_;
  /// For each row: its entries of L, the inverse pivot, and its entries of U over the pivot.
  Vector rows_;
  Vector ordered_;
};

}  // namespace specvmm::galerkin
