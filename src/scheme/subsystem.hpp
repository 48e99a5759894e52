#pragma once

#include <cstdint>

#include "src/scheme/energy/energy_balance.hpp"
#include "src/scheme/storage/archive.hpp"

namespace yeenest {

/// Something beside Yee's update that acts on the fields of its own rank, such as a source.
/// It pins the rows that it touches, which lie in grids that step together. Their step n takes E from n to n
/// + 1, and H from n - 1/2 to n + 1/2.
class Subsystem {
 public:
  Subsystem() = default;
  Subsystem(const Subsystem&) = delete;
  Subsystem& operator=(const Subsystem&) = delete;
  virtual ~Subsystem() = default;

  /// May add to H, on ghosts too.
  virtual void before_update(std::int64_t /*step*/) {}

  /// May change owned E, before it is sent.
  virtual void after_update(std::int64_t step) = 0;

  /// One that may drive an interface's edges acts before the subgrids take their sub-steps, and pins early.
  virtual bool acts_early() const { return false; }

  virtual void add_stored(EnergyBalance& /*balance*/) const {}

  /// What flowed during a step, given the fields before it.
  virtual void add_flows(EnergyBalance& balance, std::int64_t step, const RealArray& before) const = 0;

  /// Saves or restores its state, under names of its own. Collective, so a subsystem with state is added to
  /// the root on every rank. Others may then join its keyed rows; see MergedArchive.
  virtual void archive(Archive& /*archive*/) {}
};

}  // namespace yeenest
