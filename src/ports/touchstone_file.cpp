#include "src/ports/touchstone_file.hpp"

#include <fmt/format.h>

#include <Eigen/LU>

#include "src/output/touchstone.hpp"

namespace yeenest {
namespace {

using Complex = std::complex<double>;
using Matrix = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// For each port the resistance that it is taken to, or none if its waves stay as they are.
using Targets = std::vector<std::optional<double>>;

/// By way of V and I. A mode has V = sqrt(Z) (a + b) and I = (a - b) / sqrt(Z), and a lumped port's power
/// waves have V = (Z* a + Z b) / sqrt(R) and I = (a - b) / sqrt(R).
void renormalize(SParameters& parameters, const PlacedPorts& ports, const std::vector<Complex>& references,
                 const Targets& targets) {
  const auto n = std::ssize(ports);
  for (Eigen::Index f = 0; f < std::ssize(parameters.frequency); ++f) {
    Eigen::Map<Matrix> s(&parameters.s[f * n * n], n, n);
    Matrix incident = Matrix::Identity(n, n);
    for (Eigen::Index port = 0; port < n; ++port) {
      if (!targets[port]) continue;
      const double target = targets[port].value_or(0);
      const Complex own = references[f * n + port];
      const bool is_modal = ports[port]->is_modal();
      const Complex norm = 2.0 * std::sqrt(is_modal ? own : own.real()) * std::sqrt(target);
      const Eigen::RowVectorXcd voltage =
          (is_modal ? own : std::conj(own)) * incident.row(port) + own * s.row(port);
      const Eigen::RowVectorXcd current = incident.row(port) - s.row(port);
      incident.row(port) = (voltage + target * current) / norm;
      s.row(port) = (voltage - target * current) / norm;
    }
    s = Matrix(s * incident.inverse());
  }
}

std::string ohms(Complex impedance) {
  return impedance.imag() == 0 ? fmt::format("{:.6g} ohm", impedance.real())
                               : fmt::format("{:.6g}{:+.6g}j ohm", impedance.real(), impedance.imag());
}

class TouchstoneFile {
 public:
  TouchstoneFile(const PlacedPorts& ports, SParameters parameters, const std::vector<Complex>& references)
      : ports_(ports), parameters_(std::move(parameters)), references_(references), targets_(ports.size()) {
    for (const auto& port : ports) stated_.push_back(port->impedance());
  }

  void describe_ports(const std::vector<bool>& is_driven) {
    for (std::size_t port = 0; port < ports_.size(); ++port) {
      const Port& declared = ports_[port]->declared();
      const Complex first = references_[port];
      const Complex last = references_[references_.size() - ports_.size() + port];
      comments_.push_back(
          fmt::format("Terminal {}{}: {}, {}{}", port + 1,
                      declared.name.empty() ? "" : " '" + declared.name + "'", ports_[port]->description(),
                      first == last ? ohms(first) : fmt::format("from {} to {}", ohms(first), ohms(last)),
                      is_driven[port] ? "" : "; not driven, so its column is written as zeros"));
    }
  }

  void take_all_to(double resistance) {
    std::ranges::fill(targets_, resistance);
    std::ranges::fill(stated_, resistance);
    comments_.push_back(
        fmt::format("Renormalised to {}; results.h5 has S for each port's own impedance", ohms(resistance)));
  }

  /// Version 1 has one reference, and is the only one that all readers know. A plane wave is normalised to
  /// its own medium, so its reference is only nominal.
  void take_to_first(bool can_renormalize) {
    const double first = stated_.front();
    for (std::size_t port = 0; port < ports_.size(); ++port) {
      const bool is_first = stated_[port] == first && references_[port].imag() == 0;
      if (!ports_[port]->is_modal() && !is_first && can_renormalize) targets_[port] = first;
      if (ports_[port]->is_modal() || can_renormalize) stated_[port] = first;
    }
    if (is_renormalised())
      comments_.emplace_back(
          "Renormalised to the first port's impedance; results.h5 has S for each port's own");
  }

  /// The format has one real reference for a port, which a mode does not have. So its waves stay its own.
  void keep_modes() {
    for (std::size_t port = 0; port < ports_.size(); ++port) {
      if (!ports_[port]->is_modal() && references_[port].imag() != 0) targets_[port] = stated_[port];
      if (ports_[port]->is_modal() && std::abs(stated_[port] / stated_.front() - 1) < 1e-3)
        stated_[port] = stated_.front();
    }
    comments_.insert(comments_.end(), {"The waves of a mode are NOT renormalised. They are referred to its "
                                       "own impedance, which follows each",
                                       "frequency as a real and an imaginary part; the reference below is "
                                       "only its size in the band's middle.",
                                       "For one fixed reference, set s_parameters.touchstone_impedance."});
    if (is_renormalised())
      comments_.emplace_back("A lumped port is renormalised to the real part of its impedance.");
    for (std::size_t at = 0; at < references_.size(); ++at) {
      if (at % ports_.size() == 0) notes_.emplace_back("Port Impedance");
      const Complex reference = targets_[at % ports_.size()] ? references_[at].real() : references_[at];
      notes_.back() += fmt::format(" {:.10g} {:.10g}", reference.real(), reference.imag());
    }
  }

  std::string text() {
    if (is_renormalised()) renormalize(parameters_, ports_, references_, targets_);
    return touchstone(parameters_, stated_, comments_, notes_);
  }

 private:
  bool is_renormalised() const { return std::ranges::any_of(targets_, &std::optional<double>::has_value); }

  const PlacedPorts& ports_;
  SParameters parameters_;
  const std::vector<Complex>& references_;
  Targets targets_;
  std::vector<double> stated_;
  std::vector<std::string> comments_{"Written by yeenest " + version()};
  std::vector<std::string> notes_;  // one after each frequency
};

}  // namespace

std::string touchstone_file(const Case& model, const PlacedPorts& ports, SParameters parameters,
                            const std::vector<Complex>& references, const std::vector<bool>& is_driven) {
  TouchstoneFile file(ports, std::move(parameters), references);
  file.describe_ports(is_driven);
  if (const std::optional<double> asked = model.s_parameters->touchstone_impedance) {
    file.take_all_to(*asked);
  } else if (std::ranges::any_of(model.ports, has_aperture)) {
    file.keep_modes();
  } else {
    file.take_to_first(std::ranges::count(is_driven, false) == 0);
  }
  return file.text();
}

}  // namespace yeenest
