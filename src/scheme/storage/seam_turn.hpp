#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

namespace yeenest {

/// Across a Bloch wall the complex field, in-phase + i quadrature, lags by a phase. That turns the two real
/// copies into each other and keeps the sum of their squares, so the seam supplies no energy.
struct SeamTurn {
  explicit SeamTurn(double lag) : cosine(std::cos(lag)), sine(std::sin(lag)) {}

  double in_phase_of(double in_phase, double quadrature) const {
    return cosine * in_phase + sine * quadrature;
  }

  template <class Real>
  void apply(Real& in_phase, Real& quadrature) const {
    const double turned = in_phase_of(in_phase, quadrature);
    quadrature = static_cast<Real>(cosine * quadrature - sine * in_phase);
    in_phase = static_cast<Real>(turned);
  }

  double cosine;
  double sine;
};

/// Entries of an array that are images of others across a Bloch wall.
class SeamImages {
 public:
  void add(std::uint32_t source, std::uint32_t image, double lag) {
    images_.push_back({source, image, SeamTurn(lag)});
  }

  /// For a property of the medium, which has no phase.
  void copy(std::vector<double>& values) const {
    for (const Image& entry : images_) values[entry.image] = values[entry.source];
  }

  void turn(std::vector<double>& in_phase, std::vector<double>& quadrature) const {
    copy(in_phase);
    copy(quadrature);
    for (const Image& entry : images_) entry.turn.apply(in_phase[entry.image], quadrature[entry.image]);
  }

 private:
  struct Image {
    std::uint32_t source;
    std::uint32_t image;
    SeamTurn turn;
  };

  std::vector<Image> images_;
};

}  // namespace yeenest
