#include "src/ports/scattering.hpp"

#include <Eigen/LU>

#include "src/output/names.hpp"
#include "src/ports/touchstone_file.hpp"

namespace yeenest {

void Scattering::add_pass(int driven_port, std::vector<PortSpectra> ports, std::vector<double> settled_to) {
  if (ports.front().incident.empty()) return;
  const int from = driven_port - 1;
  // The references are the same in all passes, so the first has them for all.
  const bool is_first = passes_.empty() || from <= passes_.begin()->first;
  for (int to = 0; !is_first && to < std::ssize(ports); ++to) {
    if (to != from) ports[to] = {{}, {}, ports[to].incident, ports[to].outgoing, {}, {}, {}};
  }
  passes_[from] = std::move(ports);
  settled_to_[from] = std::move(settled_to);
}

// A port at rest is not a perfect match, so it sends a little back in. The outgoing waves B and the
// incident ones A give S = B A⁻¹ all the same; but what comes in at a port that is never driven is ignored.
SParameters Scattering::parameters() const {
  const std::vector<double>& frequencies = model_.s_parameters->frequencies;
  const auto n = std::ssize(ports_);
  SParameters result{static_cast<std::size_t>(n), frequencies, {}};
  if (passes_.empty()) return result;
  result.s.reserve(frequencies.size() * n * n);
  std::vector<int> driven;
  driven.reserve(passes_.size());
  for (const auto& [from, ports] : passes_) driven.push_back(from);
  for (std::size_t f = 0; f < frequencies.size(); ++f) {
    Eigen::MatrixXcd incident(n, driven.size());
    Eigen::MatrixXcd outgoing(n, driven.size());
    for (Eigen::Index pass = 0; const auto& [from, ports] : passes_) {
      for (int to = 0; to < n; ++to) {
        incident(to, pass) = ports[to].incident[f] / ports[from].incident[f];
        outgoing(to, pass) = ports[to].outgoing[f] / ports[from].incident[f];
      }
      ++pass;
    }
    Eigen::MatrixXcd s = Eigen::MatrixXcd::Constant(n, n, {NAN, NAN});
    s(Eigen::all, driven) =
        Eigen::MatrixXcd(outgoing * Eigen::MatrixXcd(incident(driven, Eigen::all)).inverse());
    for (int i = 0; i < n * n; ++i) result.s.push_back(s(i / n, i % n));
  }
  return result;
}

double Scattering::settled_to(std::size_t frequency) const {
  double worst = 0;
  for (const auto& [port, errors] : settled_to_) worst = std::max(worst, errors[frequency]);
  return worst;
}

std::vector<std::complex<double>> Scattering::by_port(
    std::vector<std::complex<double>> PortSpectra::*values) const {
  std::vector<std::complex<double>> table;
  for (std::size_t f = 0; !passes_.empty() && f < model_.s_parameters->frequencies.size(); ++f) {
    for (const PortSpectra& port : passes_.begin()->second) table.push_back((port.*values)[f]);
  }
  return table;
}

std::vector<double> Scattering::returned_wave(int port) const {
  std::vector<double> largest(model_.s_parameters->frequencies.size());
  for (const auto& [from, ports] : passes_) {
    for (std::size_t f = 0; f < largest.size(); ++f)
      largest[f] = std::max(largest[f], std::abs(ports[port].incident[f] / ports[from].incident[f]));
  }
  return largest;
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
  std::vector<std::complex<double>> input_impedances(passes_.empty() ? 0 : frequencies * n, {NAN, NAN});
  std::vector<double> errors(input_impedances.size(), NAN);
  for (const auto& [port, ports] : passes_) {
    for (int f = 0; f < frequencies; ++f) {
      input_impedances[f * n + port] = ports[port].voltage[f] / ports[port].current[f];
      // The loads of other wave ports are only nearly matched, which S is free of.
      if (const std::complex<double> s = result.s[(f * n + port) * n + port];
          has_aperture(ports_[port]->declared()))
        input_impedances[f * n + port] = ports[port].reference[f] * (1.0 + s) / (1.0 - s);
      errors[f * n + port] = settled_to_.at(port)[f];
    }
  }
  file.put("/s_parameters/frequency", result.frequency);
  file.put("/s_parameters/s", {frequencies, n, n}, result.s.data());
  file.put("/s_parameters/input_impedance", {frequencies, n}, input_impedances.data());
  file.put("/s_parameters/settled_to", {frequencies, n}, errors.data());
  file.put("/s_parameters/reference_impedance", impedances());
  file.put("/s_parameters/port_impedance", {frequencies, n}, references().data());
  file.put("/s_parameters/effective_index", {frequencies, n}, by_port(&PortSpectra::effective_index).data());
  for (int number = 1; const auto& port : ports_)
    port->write_mode(file, "/s_parameters/modes/" + std::to_string(number++));
}

void Scattering::write_touchstone(const OutputFolder& folder) const {
  std::vector<bool> is_driven(ports_.size());
  for (const auto& [from, ports] : passes_) is_driven[from] = true;
  folder.write_text(touchstone_name(ports_.size()),
                    touchstone_file(model_, ports_, parameters(), references(), is_driven));
}

}  // namespace yeenest
