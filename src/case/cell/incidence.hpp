#pragma once

#include "yeenest/case.hpp"

/// How a unit cell is lit, as far as the case alone says.
namespace yeenest {

/// The only axis with an absorber, if there is just one.
std::optional<int> cell_normal(const Case& model);

/// The cell's two axes, which are right-handed with the normal. Phi counts from the first.
constexpr std::array<int, 2> cell_axes(int normal) { return {(normal + 1) % 3, (normal + 2) % 3}; }

/// The unit vector in which the plane of incidence cuts the cell; zero if there is no cell.
Vec3 azimuth_of(const Case& model);

/// The unit vector of the tangential E of a plane port's wave.
Vec3 tangential_field_of(const Case& model, const Port& port);

bool has_angle(const Case& model);
bool has_te_or_tm_port(const Case& model);
inline bool asks_for_orders(const Case& model) { return has_angle(model) || has_te_or_tm_port(model); }

/// Theta in degrees, or 0.
inline double angle_of(const Case& model) { return model.floquet ? model.floquet->theta.value_or(0) : 0; }

/// Of the Bloch walls. An angle takes many, and this stands for them: it is that of vacuum at the top of the
/// band.
Vec3 wavevector_of(const Case& model);

/// Those of the probes' and the fields' spectra, each once.
std::vector<double> record_frequencies(const Case& model);

}  // namespace yeenest
