#include "src/modes/line_constants.hpp"

namespace yeenest {
namespace {

/// vᵀ Y v, with the curl times `curl_scale`.
Complex shunt_admittance(const CrossSection& section, const Eigen::VectorXd& voltages, double curl_scale,
                         const Harmonic& harmonic) {
  Complex sum = (section.across_line.admittance(harmonic) * voltages.array().square()).sum();
  const Eigen::ArrayXd curls = curl_scale * (section.curl * voltages);
  const Eigen::ArrayXcd surfaces = section.surface_impedances(section.in_cells, curls.size(), harmonic);
  for (Eigen::Index cell = 0; cell < curls.size(); ++cell) {
    const double reluctance = section.reluctance[cell];
    const Complex impedance = Complex(0, harmonic.rate()) + reluctance * surfaces[cell];
    sum += reluctance * curls[cell] * curls[cell] / std::norm(impedance) * std::conj(impedance);
  }
  return sum;
}

/// iᵀ Z i, with the currents along the line times `curl_scale` where no conductor carries them.
Complex series_impedance(const CrossSection& section, const Conductors& conductors,
                         const Eigen::VectorXd& currents, double curl_scale, const Harmonic& harmonic) {
  const Complex s(0, harmonic.rate());
  Complex sum =
      ((s * section.inductance + section.surface_impedances(section.beside_edges, section.size(), harmonic)) *
       currents.array().square())
          .sum();
  const Eigen::ArrayXd along = section.gradient.transpose() * currents;
  const Eigen::ArrayXcd admittances =
      section.along_line.admittance(harmonic) + section.node_reluctance * (1.0 / s);
  for (Eigen::Index node = 0; node < along.size(); ++node) {
    const double current = along[node] * (conductors.of_node[node] < 0 ? curl_scale : 1);
    if (!section.is_pec_node[node] && admittances[node] != 0.0)
      sum += current * current / std::norm(admittances[node]) * std::conj(admittances[node]);
  }
  return sum;
}

/// Between conductors the impedance is twice the power over the forward current squared. In a hollow guide it
/// is E / H.
double stated_ratio(const CrossSection& section, const Conductors& conductors, const Mode& mode,
                    const Eigen::VectorXd& voltages, const Eigen::VectorXd& currents) {
  if (!mode.is_line) {
    const double electric =
        (section.across_line.capacitance / section.permittivity * voltages.array().square()).sum() / eps0;
    const double magnetic =
        (section.inductance / section.permeability * currents.array().square()).sum() / mu0;
    return std::sqrt(electric / magnetic);
  }
  return currents.dot(voltages) / std::pow(forward_current(section, conductors, currents), 2);
}

}  // namespace

Eigen::ArrayXd sheet_conductances(const CrossSection& section) {
  return (section.across_line.capacitance / section.inductance).sqrt();
}

LineConstants line_constants(const CrossSection& section, const Conductors& conductors,
                             const std::vector<double>& samples, const Mode& mode, const Harmonic& harmonic) {
  const std::vector own(samples.begin(), samples.begin() + mode.voltages.cols());
  const double omega_squared = std::pow(harmonic.rate(), 2);
  const double sampled = std::clamp(omega_squared, std::ranges::min(own), std::ranges::max(own));
  LineConstants line{.weights = column_weights(own, sampled)};
  const Eigen::VectorXd voltages = mode.voltages * line.weights;
  const Eigen::VectorXd currents = mode.currents * line.weights;
  line.overlap = currents.dot(voltages);
  line.ratio = stated_ratio(section, conductors, mode, voltages, currents);
  line.stray_loss = (sheet_conductances(section) * (voltages - mode.voltages.col(0)).array().square()).sum();

  // Beyond the samples, the fields along a line of conductors fade with the frequency, and its curls with
  // omega².
  const double curl_scale = mode.is_line ? omega_squared / sampled : 1;
  const Complex root_series =
      std::sqrt(series_impedance(section, conductors, currents, curl_scale, harmonic) / line.overlap);
  const Complex root_shunt =
      std::sqrt(shunt_admittance(section, voltages, curl_scale, harmonic) / line.overlap);
  line.propagation = root_series * root_shunt;
  line.impedance = root_series / root_shunt;
  // Each cell is a pi section.
  const Complex half_cell = line.propagation * section.cell_size / 2.0;
  line.node_impedance = line.impedance / std::sqrt(1.0 + half_cell * half_cell);
  return line;
}

}  // namespace yeenest
