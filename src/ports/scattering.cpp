#include "src/ports/scattering.hpp"

#include <fmt/format.h>

#include <Eigen/LU>

#include "src/base/notation.hpp"
#include "src/output/names.hpp"
#include "src/output/touchstone.hpp"

namespace yeenest {
namespace {

/// To the first reference R', from R: S' = A (S - G) (I - G S)⁻¹ A⁻¹, with G = (R' - R) / (R' + R) and
/// A = (R' + R) / sqrt(R' R) on the diagonal.
void renormalize(SParameters& parameters, const std::vector<double>& references) {
  using Matrix = Eigen::Matrix<std::complex<double>, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const auto n = std::ssize(references);
  Matrix mismatch = Matrix::Zero(n, n);
  Matrix scale = Matrix::Zero(n, n);
  for (int i = 0; i < n; ++i) {
    mismatch(i, i) = (references[0] - references[i]) / (references[0] + references[i]);
    scale(i, i) = (references[0] + references[i]) / std::sqrt(references[0] * references[i]);
  }
  for (std::size_t f = 0; f < parameters.frequency.size(); ++f) {
    Eigen::Map<Matrix> s(&parameters.s[f * n * n], n, n);
    s = Matrix(scale * (s - mismatch) * (scale - scale * mismatch * s).inverse());
  }
}

}  // namespace

// A port at rest is not a perfect match, so it sends a little back in. With every port driven in turn, the
// outgoing waves B and the incident ones A give S = B A⁻¹ all the same; otherwise that little is ignored.
SParameters Scattering::parameters() const {
  const std::vector<double>& frequencies = model_.s_parameters->frequencies;
  const auto n = std::ssize(ports_);
  SParameters result{static_cast<std::size_t>(n), frequencies, {}};
  for (std::size_t f = 0; f < frequencies.size(); ++f) {
    Eigen::MatrixXcd incident = Eigen::MatrixXcd::Identity(n, n);
    Eigen::MatrixXcd s = Eigen::MatrixXcd::Constant(n, n, {NAN, NAN});
    for (const auto& [from, ports] : passes_) {
      for (int to = 0; to < n; ++to) {
        incident(to, from) = ports[to].incident[f] / ports[from].incident[f];
        s(to, from) = ports[to].outgoing[f] / ports[from].incident[f];
      }
    }
    if (std::ssize(passes_) == n) s = s * incident.inverse();
    for (int i = 0; i < n * n; ++i) result.s.push_back(s(i / n, i % n));
  }
  return result;
}

double Scattering::settled_to(std::size_t frequency) const {
  double worst = 0;
  for (const auto& [port, errors] : settled_to_) worst = std::max(worst, errors[frequency]);
  return worst;
}

std::vector<double> Scattering::impedances() const {
  std::vector<double> references(ports_.size());
  std::ranges::transform(ports_, references.begin(), &PlacedPort::impedance);
  return references;
}

void Scattering::write(Hdf5File& file) const {
  const SParameters result = parameters();
  const auto frequencies = std::ssize(result.frequency);
  const auto n = static_cast<std::int64_t>(result.ports);
  std::vector<std::complex<double>> input_impedances(frequencies * n, {NAN, NAN});
  std::vector<double> errors(frequencies * n, NAN);
  for (const auto& [port, ports] : passes_) {
    for (int f = 0; f < frequencies; ++f) {
      input_impedances[f * n + port] = ports[port].voltage[f] / ports[port].current[f];
      errors[f * n + port] = settled_to_.at(port)[f];
    }
  }
  file.put("/s_parameters/frequency", result.frequency);
  file.put("/s_parameters/s", {frequencies, n, n}, result.s.data());
  file.put("/s_parameters/input_impedance", {frequencies, n}, input_impedances.data());
  file.put("/s_parameters/settled_to", {frequencies, n}, errors.data());
  file.put("/s_parameters/reference_impedance", impedances());
}

void Scattering::write_touchstone(const OutputFolder& folder) const {
  std::vector<double> references = impedances();
  std::vector<std::string> comments{"Written by yeenest " + version()};
  for (int index = 0; index < std::ssize(ports_); ++index) {
    const Port& port = ports_[index]->declared();
    comments.push_back(
        fmt::format("Terminal {}{}: {} along {}{}, {:.6g} ohm{}", index + 1,
                    port.name.empty() ? "" : " '" + port.name + "'", ports_[index]->kind(),
                    port.is_reversed ? "-" : "", axis_name(port.direction), references[index],
                    passes_.contains(index) ? "" : "; not driven, so its column is written as zeros"));
    // A mode is normalised to its own medium, so its reference is only nominal.
    if (ports_[index]->is_modal()) references[index] = references.front();
  }
  SParameters written = parameters();
  // Version 1 has one reference, and is the only one that all readers know.
  if (passes_.size() == ports_.size() && std::ranges::min(references) != std::ranges::max(references)) {
    renormalize(written, references);
    std::ranges::fill(references, double{references.front()});
    comments.emplace_back("Renormalised to the first port's impedance; results.h5 has S for each port's own");
  }
  folder.write_text(touchstone_name(ports_.size()), touchstone(written, references, comments));
}

}  // namespace yeenest
