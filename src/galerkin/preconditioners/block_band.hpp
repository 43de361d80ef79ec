#pragma once

#include <algorithm>
#include "spectral/matrix.hpp"

namespace specvmm::galerkin {

/// A square matrix of dense blocks, with none further than `reach` from the diagonal. A block without rows is
/// zero.
class BlockBand {
 public:
  BlockBand(int count, int reach)
      : count_(count), reach_(reach), blocks_(static_cast<std::size_t>(count) * (2 * reach + 1)) {}

  [[nodiscard]] int count() const { return count_; }
  spectral::Matrix& operator()(int i, int j) { return blocks_[index(i, j)]; }
  const spectral::Matrix& operator()(int i, int j) const { return blocks_[index(i, j)]; }
  /// Calls visit(i, j, block) for those that are not zero.
  template <class Visit>
  void for_each(const Visit& visit) {
    for (int i = 0; i < count_; ++i) {
      for (int j = first(i); j < end(i); ++j) {
        if ((*this)(i, j).rows > 0) visit(i, j, (*this)(i, j));
      }
    }
  }
  /// this += factor · a b, whose reach must fit.
  void add_product(double factor, const BlockBand& a, const BlockBand& b);

  /// Replaces it by its LU factors, with pivoting only inside the blocks.
  void factorise();
  /// Then solves in place, for one array for each row of blocks. `work` has the size of one.
  void solve(std::span<double* const> parts, Span work) const;

 private:
  [[nodiscard]] std::size_t index(int i, int j) const {
    return static_cast<std::size_t>(i) * 2 * reach_ + j + reach_;
  }
  [[nodiscard]] int first(int i) const { return std::max(0, i - reach_); }
  [[nodiscard]] int end(int i) const { return std::min(count_, i + reach_ + 1); }

  int count_;
  int reach_;
  std::vector<spectral::Matrix> blocks_;
};

}  // namespace specvmm::galerkin
