#pragma once

#include <memory>

#include "decomposition/communicator.hpp"
#include "decomposition/partition.hpp"
#include "src/materials/scene/scene.hpp"

namespace yeenest {

class ApertureModes;

/// The little that every rank knows of a wave port's mode.
struct ModeOutline {
  std::size_t place = 0;  ///< in its line's set
  std::size_t columns = 0;
  std::size_t first_meter = 0;
  bool is_line = false;
  double impedance = 0;  ///< its size in the band's middle
};

/// The lines in front of the scene's apertures, each on the few ranks that need it.
class WaveLines {
 public:
  /// The ranks take the apertures in turn, and each has the lines that it has solved. Collective.
  WaveLines(const Case& model, const Scene& scene, const Communicator& ranks);

  /// Moves each line to the ranks near it, and to the keepers of its ports. Collective.
  void deliver(const Partition& partition, const Communicator& ranks);

  /// Whether a rank with these cells of the root may load edges of an aperture.
  static bool reaches(const Hierarchy& hierarchy, const IndexBox& root_cells, const Aperture& aperture);

  /// Null if this rank does not have it.
  const ApertureModes* line(int aperture) const { return lines_[aperture].get(); }
  bool is_near(int aperture) const { return is_near_[aperture]; }

  /// By the port's index. It is blank for a port that cannot work.
  const ModeOutline& outline(std::size_t port) const { return outlines_[port]; }

 private:
  const Case& model_;
  const Scene& scene_;
  std::vector<std::shared_ptr<ApertureModes>> lines_;
  std::vector<bool> is_near_;
  std::vector<ModeOutline> outlines_;
};

}  // namespace yeenest
