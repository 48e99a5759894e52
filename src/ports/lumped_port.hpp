#pragma once

#include "src/ports/placed_port.hpp"

namespace yeenest {

/// A resistor across a gap, with a source of 1 V in it when driven. I is the loop of H at mid-height, taken
/// from Ampere's law, which closes also across an interface.
class LumpedPort : public PlacedPort {
 public:
  LumpedPort(const Scene& scene, const Port& port);

  std::string description() const override { return "lumped along " + direction_name(); }
  Box box() const override { return gap_.box; }
  const Gap* gap() const override { return &gap_; }
  std::vector<SiteKey> footprint() const override;
  double impedance() const override { return declared().impedance; }
  bool is_modal() const override { return false; }
  bool has_branches() const override { return true; }
  void add_branches(Loads& loads, const std::optional<Waveform>& drive) const override;
  void for_each_term(const Domain& domain, const Substeps& substeps, std::size_t channel,
                     const TermVisitor& visit) const override;
  double drive_current(double pulse) const override { return current_per_volt_ * pulse; }
  PortState state(const ChannelValues& values) const override;

 private:
  Gap gap_;
  double current_per_volt_ = 0;
};

}  // namespace yeenest
