// Builds a case, runs it and reads a probe: the lowest resonance of a 10 cm cube, which is c / (0.1 sqrt 2).

#include <algorithm>
#include <cmath>
#include <iostream>
#include <yeenest/yeenest.hpp>

int main() {
  const yeenest::Session session;
  yeenest::Case cube;
  cube.lines.fill(yeenest::uniform_lines(0, 0.1, 20));
  cube.subgrids.push_back({.box = {{0.04, 0.04, 0.04}, {0.06, 0.06, 0.06}}, .ratio = {2, 2, 2}});
  cube.currents.push_back(
      {.direction = 2, .box = {{0.03, 0.03, 0}, {0.03, 0.03, 0.1}}, .waveform = {2e9, 0.5e9}});
  cube.probes.push_back({.name = "middle",
                         .points = {{0.05, 0.05, 0.05}},
                         .frequencies = yeenest::uniform_lines(1.5e9, 2.5e9, 500)});
  cube.run.duration = 30e-9;
  yeenest::run(cube, {.output = "cube", .overwrite = true});

  const yeenest::ProbeRecord probe = yeenest::read_probe("cube", "middle");
  const auto peak = std::ranges::max_element(probe.spectrum, {}, [](auto value) { return std::abs(value); });
  const double resonance = probe.frequency[peak - probe.spectrum.begin()];
  if (session.rank() == 0) std::cout << resonance / 1e9 << " GHz\n";
  return std::abs(resonance * 0.1 * std::sqrt(2) / 299792458 - 1) < 0.005 ? 0 : 1;
}
