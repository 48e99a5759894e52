#include "src/ports/wave_port.hpp"

#include <fmt/format.h>

#include "decomposition/invariant.hpp"
#include "decomposition/relay.hpp"
#include "src/base/notation.hpp"
#include "src/modes/mode_picture.hpp"
#include "src/output/hdf5_file.hpp"
#include "src/sources/pulse.hpp"

namespace yeenest {

WavePort::WavePort(const Scene& scene, const Port& port, int aperture, std::shared_ptr<const WaveLines> lines,
                   const ModeOutline& outline)
    : PlacedPort(port), scene_(scene), aperture_(aperture), lines_(std::move(lines)), outline_(outline) {}

std::string WavePort::description() const {
  return fmt::format("mode {} of a {} along {}{}", declared().mode, outline_.is_line ? "line" : "guide",
                     aperture().facing > 0 ? "+" : "-", axis_name(aperture().normal));
}

/// One name for the mode, under a grid number that no edge has.
std::vector<SiteKey> WavePort::footprint() const { return {{-2, declared().mode, {aperture_, 0, 0}}}; }

/// Every rank has a termination for each aperture, but far from it that is empty.
void WavePort::add_branches(Loads& loads, const std::optional<Waveform>& drive) const {
  const bool is_near = lines_->is_near(aperture_);
  if (!loads.terminations().contains(aperture_))
    loads.terminate(aperture_, is_near ? line()->termination() : Termination{});
  if (drive && is_near) loads.drive(aperture_, place(), Pulse(*drive));
}

void WavePort::for_each_term(const Domain& domain, const Substeps& /*substeps*/, std::size_t channel,
                             const TermVisitor& visit) const {
  const Block* block = domain.block_of(grid());
  if (block == nullptr || (block->owned & aperture().window.nodes()).empty()) return;
  ensure(lines_->is_near(aperture_), "a rank with edges of a wave port has its modes");
  const Eigen::VectorXd weights =
      line()->set().modes[place()].currents.col(static_cast<Eigen::Index>(channel));
  for (auto weight = weights.begin(); const CrossSection::Edge& edge : line()->section().edges) {
    if (block->owned.contains(edge.site))
      visit(PortSum::voltage, block->offset(Field::electric, edge.component, edge.site),
            *weight * edge.length);
    ++weight;
  }
}

std::optional<PlacedPort::Meter> WavePort::meter(std::size_t channel) const {
  return Meter{aperture_, outline_.first_meter + channel};
}

/// Through the cells as they are, so that the shift takes out the mesh's own dispersion too. Behind the plane
/// and beyond the grid, the nearest cell goes on.
Complex WavePort::exponent_to_reference(Complex propagation) const {
  const Axis& axis = scene_.hierarchy()[grid()].axis[aperture().normal];
  Complex exponent = 0;
  double left = declared().reference_shift;
  for (int cell = aperture().front().lo[aperture().normal]; left != 0; cell += aperture().facing) {
    const double size = axis.size(cell);
    const int next = cell + aperture().facing;
    const double length = next < 0 || next >= axis.cells() ? left : std::min(left, size);
    exponent += length / size * 2.0 * std::asinh(propagation * size / 2.0);
    left -= length;
  }
  return exponent;
}

// V = sqrt(Z) (a + b) and I = (a - b) / sqrt(Z), also where Z is complex.
PortState WavePort::state(const ChannelValues& values) const {
  const Harmonic harmonic{values.frequency, values.time_step};
  ensure(line() != nullptr, "the keeper of a wave port has its modes");
  const LineConstants& line = this->line()->constants(place(), harmonic);
  Complex voltage = 0;
  Complex current = 0;
  for (std::size_t channel = 0; const double weight : line.weights) {
    voltage += weight * values.voltages[channel] / line.overlap;
    current += weight * values.currents[channel++] / line.overlap;
  }
  const Complex norm = 2.0 * std::sqrt(line.node_impedance / line.overlap);
  const Complex delay = std::exp(-exponent_to_reference(line.propagation));
  const Complex incident = (voltage + line.node_impedance * current) / norm * delay;
  const Complex outgoing = (voltage - line.node_impedance * current) / norm / delay;
  const Complex reference = line.ratio * line.impedance;
  return {.voltage = std::sqrt(reference) * (incident + outgoing),
          .current = (incident - outgoing) / std::sqrt(reference),
          .incident = std::sqrt(values.power_scale) * incident,
          .outgoing = std::sqrt(values.power_scale) * outgoing,
          .accepted_power = values.power_scale * line.overlap * (voltage * std::conj(current)).real() / 2,
          .reference = reference,
          .effective_index = line.propagation / Complex(0, harmonic.rate() / c0)};
}

void WavePort::write_mode(Hdf5File& file, const std::string& group) const {
  const Communicator& ranks = file.ranks();
  const auto holder = static_cast<int>(ranks.min(line() != nullptr ? ranks.rank() : ranks.size()));
  ensure(holder < ranks.size(), "some rank has the modes of a wave port");
  const bool is_holder = ranks.rank() == holder;
  const ModePicture picture = is_holder ? ModePicture(*line(), place()) : ModePicture();
  const auto put = [&](const std::string& name, const Shape& shape, const std::vector<double>& values) {
    file.put(group + "/" + name, shape, relayed(ranks, values, holder, 0).data());
  };
  put("frequency", {1}, {is_holder ? line()->middle() : 0});
  put("cutoff", {1}, {is_holder ? line()->cutoff(place()) : 0});
  const IndexBox cells = aperture().front();
  for (const int a : axes) {
    put(fmt::format("{}", axis_name(a)), {cells.size(a)}, picture.centres[a]);
    put(fmt::format("E{}", axis_name(a)), shape_of(cells), picture.field[a]);
  }
  put("metal", shape_of(cells), picture.metal);
}

}  // namespace yeenest
