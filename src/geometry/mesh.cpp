#include "geometry/mesh.hpp"

namespace specvmm::geometry {

Mesh::Mesh(const spectral::Resolution& resolution, std::shared_ptr<const Region> region, Frame frame)
    : Grid(resolution),
      region_(std::move(region)),
      frame_(frame),
      patches_(region_->is_curved() ? std::make_shared<Patches>() : nullptr) {
  for (int a = 0; a < dimension(); ++a) metric_[a] = 2 / region_->length(a);
}

const Patch& Mesh::full_patch() const {
  return patches_->full.get([this] { return Patch(*this, *region_, {full()}); });
}

const Patch& Mesh::active_patch() const {
  return patches_->active.get([this] { return Patch(*this, *region_, active_slice(), true, frame_); });
}

const Patch& Mesh::side_patch(int a, int end) const {
  return patches_->sides[2 * a + end].get([&] { return Patch(*this, *region_, side_slice(a, end)); });
}

double Mesh::volume_integral(const Vector& values) const {
  if (!is_curved()) {
    double volume = 1;
    for (int a = 0; a < dimension(); ++a) volume *= region_->length(a) / 2;
    return volume * integral(values);
  }
  return dot(values, patches_->weights.get([this] {
    std::array<std::vector<double>, 3> along{{{1}, {1}, {1}}};
    for (int a = 0; a < dimension(); ++a) along[a] = axis(a).volume_weights(region_->round_dimension());
    Vector weights = full_patch().determinant();
    for_each_node(full(), [&](std::size_t n, std::array<int, 3> index) {
      weights[n] = std::abs(weights[n]) * along[0][index[0]] * along[1][index[1]] * along[2][index[2]];
    });
    return weights;
  }));
}

double Mesh::mean(const Vector& values) const {
  return is_curved() ? volume_integral(values) / volume_integral(Vector(values.size(), 1))
                     : integral(values) / (1 << dimension());
}

}  // namespace specvmm::geometry
