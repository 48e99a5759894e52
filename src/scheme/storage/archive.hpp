#pragma once

#include <functional>
#include <string>
#include <vector>

#include "decomposition/shared_values.hpp"
#include "src/scheme/storage/real_array.hpp"

namespace yeenest {

/// Saves or restores state, so that one function of a subsystem describes both. Nothing in it depends on the
/// partition. All calls are collective. A checkpoint goes over the state twice, so saving must not change it.
class Archive {
 public:
  /// One component at a box of sites, as it lies in an array.
  struct Piece {
    int part = 0;
    IndexBox sites;
    RealArray* array = nullptr;
    std::ptrdiff_t offset = 0;  ///< of the box's first site
    std::array<std::ptrdiff_t, 3> stride{};
  };

  /// Several components at all sites of a box, and this rank's pieces of them.
  struct Sites {
    std::string name;
    IndexBox whole;
    int parts = 0;
    std::vector<Piece> pieces;
  };

  using Entry = std::function<double&(std::size_t row, std::size_t column)>;

  Archive() = default;
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  virtual ~Archive() = default;

  virtual bool is_restoring() const = 0;

  /// Whether a checkpoint that is being restored has nothing of this name, as one from an earlier release
  /// may.
  virtual bool lacks(const std::string& name) const = 0;

  /// Saves the root's values, or gives them to all ranks.
  virtual void shared(const std::string& name, std::vector<double>& values) = 0;

  /// A row of values for each of this rank's keys.
  virtual void keyed(const std::string& name, const std::vector<SiteKey>& keys, std::size_t width,
                     const Entry& entry) = 0;

  /// Any number of lattices in one transfer. All ranks list the same.
  virtual void lattices(const std::string& name, Precision precision, const std::vector<Sites>& lattices) = 0;
};

}  // namespace yeenest
