#include "mphi/sections/duct.hpp"

#include <algorithm>

namespace mphi {
namespace {

/// Half of the radius from the centre, each way, in diameters.
constexpr std::array<Point, 4> kDuctPoints{
    {{0.25, 0.25}, {-0.25, 0.25}, {0.25, -0.25}, {-0.25, -0.25}}};

Point point_of(const Duct& duct, std::size_t k) {
  return duct.at + duct.diameter * kDuctPoints.at(k);
}

/// The tangent is by the section's strain there.
Response missing_at(const Duct& duct, std::size_t k, const StrainPlane& plane) {
  const Law& law = duct.host->region.law;
  const double strain = strain_at(own_plane(duct.host->own, plane), point_of(duct, k));
  const Response concrete = duct.cracks && strain > 0 ? Response{} : law.at_lumped(strain);
  if (duct.grouted && (!duct.cracks || concrete.stress < duct.grouted->at(k))) {
    return {duct.grouted->at(k), 0};
  }
  return {concrete.stress, duct.host->own.scale * concrete.tangent};
}

}  // namespace

void Duct::grout(const StrainPlane& plane) {
  std::array<double, 4> stresses{};
  for (std::size_t k = 0; host != nullptr && k < stresses.size(); ++k) {
    stresses.at(k) = missing_at(*this, k, plane).stress;
  }
  grouted = stresses;
}

void Duct::deduct(const StrainPlane& plane, Resultants& sum) const {
  for (std::size_t k = 0; host != nullptr && k < kDuctPoints.size(); ++k) {
    const Response missing = missing_at(*this, k, plane);
    const Point point = point_of(*this, k);
    add_fibre(sum, point, -area / 4 * missing.stress,
              -area / 4 * missing.tangent * lever_of(point));
  }
}

void Duct::deduct(const StrainPlane& plane, LevelResultants& sum) const {
  for (std::size_t k = 0; host != nullptr && k < kDuctPoints.size(); ++k) {
    const Response missing = missing_at(*this, k, plane);
    add_layer(sum, point_of(*this, k).y, -area / 4 * missing.stress, -area / 4 * missing.tangent);
  }
}

}  // namespace mphi
