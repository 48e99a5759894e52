#include "src/ports/wave_lines.hpp"

#include "src/modes/aperture_modes.hpp"
#include "src/ports/port_monitor.hpp"

namespace yeenest {
namespace {

/// More than any block keeps as ghosts.
constexpr int reach_cells = Schedule::longest_batch + 2;

constexpr std::size_t outline_values = 5;

std::array<double, outline_values> packed_outline(const ApertureModes& line, int number) {
  const std::size_t place = line.place_of(number);
  if (line.set().fault != ModeFault::none || place == line.set().modes.size()) return {};
  const Mode& mode = line.set().modes[place];
  return {static_cast<double>(place), static_cast<double>(mode.currents.cols()),
          static_cast<double>(line.first_meter(place)), mode.is_line ? 1.0 : 0.0,
          std::abs(line.constants(place, {line.middle()}).impedance)};
}

}  // namespace

WaveLines::WaveLines(const Case& model, const Scene& scene, const Communicator& ranks)
    : model_(model), scene_(scene), lines_(scene.apertures().size()), is_near_(lines_.size()) {
  if (lines_.empty()) return;
  std::vector<double> values(outline_values * model.ports.size());
  for (std::size_t index = ranks.rank(); index < lines_.size(); index += ranks.size()) {
    const Aperture& aperture = scene.apertures()[index];
    if (aperture.fault(scene.hierarchy()) != Aperture::Fault::none) continue;
    lines_[index] = std::make_shared<ApertureModes>(model, scene, aperture);
    lines_[index]->solve(model);
    for (const int port : aperture.ports)
      std::ranges::copy(packed_outline(*lines_[index], model.ports[port].mode),
                        &values[outline_values * port]);
  }
  ranks.sum(values);
  for (std::size_t at = 0; at < values.size(); at += outline_values) {
    const auto whole = [&](std::size_t i) { return static_cast<std::size_t>(values[at + i]); };
    outlines_.push_back({whole(0), whole(1), whole(2), whole(3) == 1, values[at + 4]});
  }
}

bool WaveLines::reaches(const Hierarchy& hierarchy, const IndexBox& root_cells, const Aperture& aperture) {
  const Lattice& lattice = hierarchy[aperture.grid].lattice;
  const IndexBox cells = lattice.cells_in(root_cells);
  const IndexBox surroundings = aperture.space().grown(reach_cells, reach_cells);
  return !cells.empty() && std::ranges::any_of(lattice.periodic_shifts(), [&](const Index3& shift) {
    return !(cells.shifted(shift) & surroundings).empty();
  });
}

void WaveLines::deliver(const Partition& partition, const Communicator& ranks) {
  const auto is_kept_here = [&](int port) {
    return PortMonitor::keeper_of(port + 1, ranks.size()) == ranks.rank();
  };
  for (int index = 0; index < std::ssize(lines_); ++index) {
    const Aperture& aperture = scene_.apertures()[index];
    std::shared_ptr<ApertureModes>& line = lines_[index];
    std::vector<double> packed = line ? line->set().packed() : std::vector<double>{};
    ranks.broadcast(packed, index % ranks.size());
    is_near_[index] = reaches(scene_.hierarchy(), partition.box(ranks.rank()), aperture);
    if (!is_near_[index] && std::ranges::none_of(aperture.ports, is_kept_here)) {
      line.reset();
    } else if (!line) {
      line = std::make_shared<ApertureModes>(model_, scene_, aperture);
      line->adopt(packed);
    }
  }
}

}  // namespace yeenest
