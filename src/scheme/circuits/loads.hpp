#pragma once

#include <functional>
#include <map>
#include <vector>

#include "src/materials/material_map.hpp"
#include "src/scheme/circuits/gap.hpp"
#include "src/scheme/circuits/termination.hpp"

namespace yeenest {

/// Branches in parallel that see the mean E of a whole gap.
struct JoinedLoad {
  Gap gap;
  std::vector<BranchKind> kinds;
};

/// All branches of a model, and the edges that they load.
class Loads {
 public:
  /// The poles of the scene's materials.
  explicit Loads(const Scene& scene);

  /// The kind's values are those of the whole gap, in ohms, henries and inverse farads.
  void add(const Gap& gap, BranchKind kind);

  /// Multiplies the emf of each kind that is added from now on.
  void set_emf_factor(double factor) { emf_factor_ = factor; }

  const std::vector<BranchKind>& kinds() const { return kinds_; }

  /// Whether a kind that for_each() gives is the pole of a material.
  bool is_pole(int kind) const { return kind >= 0 && kind < pole_kinds_; }

  const std::vector<JoinedLoad>& joined() const { return joined_; }

  /// Terminations have the numbers of their apertures.
  void terminate(int number, Termination termination);
  void drive(int termination, std::size_t mode, const std::function<double(double)>& emf);
  const std::map<int, Termination>& terminations() const { return terminations_; }

  /// The kind that for_each() gives for an edge of a joined load or a termination, which has no branch of its
  /// own.
  static constexpr int joined_kind = -1;

  /// False if no edge at these sites is loaded.
  bool may_load(int grid, const IndexBox& sites) const;

  /// Calls visit(site, kind, weight per volume) for each branch, in an order that is the same for any box.
  using Visitor = std::function<void(const Index3&, int, double)>;
  void for_each(const MaterialMap& map, int grid, int component, const IndexBox& sites,
                const Visitor& visit) const;

 private:
  struct Attachment {
    int component = 0;
    Index3 site{};
    int kind = 0;
    double density = 0;
  };

  void join(const Gap& gap, const BranchKind& kind);
  bool has_poles_near(int grid, const IndexBox& sites) const;

  const Scene& scene_;
  std::vector<BranchKind> kinds_;
  int pole_kinds_ = 0;  // they come first
  std::vector<JoinedLoad> joined_;
  std::map<int, Termination> terminations_;
  std::map<MediumId, std::vector<int>> poles_;
  std::vector<std::vector<Attachment>> attachments_;  // for each grid
  double emf_factor_ = 1;
};

}  // namespace yeenest
