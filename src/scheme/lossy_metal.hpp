#pragma once

#include "src/materials/conformal/surface_impedance.hpp"
#include "src/scheme/kernel/yee_block.hpp"
#include "src/scheme/subsystem.hpp"

namespace yeenest {

/// The skin effect. On a face beside lossy metal, Faraday's loop closes along the surface, where E is Zs H:
///
///     mu (H' - H) / dt = -curl E - (area / volume) Zs (H + H') / 2
///
/// Zs is a ladder under the trapezoidal rule, so it stores and loses, and never supplies. The kernel takes
/// the first term, and the second is added to H just before.
class LossyMetal : public Subsystem {
 public:
  using LadderKey = std::tuple<MediumId, Skin, double>;
  using FittedLadders = std::map<LadderKey, Ladder>;

  /// For blocks that step together. `fitted` spares the next ones the fits.
  LossyMetal(Domain& domain, const std::vector<YeeBlock>& yee_blocks, FittedLadders& fitted, bool audit);

  void before_update(std::int64_t step) override;
  void after_update(std::int64_t /*step*/) override {}
  void add_stored(EnergyBalance& balance) const override;
  void add_flows(EnergyBalance& balance, std::int64_t step, const RealArray& before) const override;
  void archive(Archive& archive) override;

 private:
  /// Under the trapezoidal rule a rung with current j in its L has the voltage R (H - j) / (1 + p dt / 2).
  struct SteppedLadder {
    Ladder ladder;
    std::vector<double> rungs;  // R / (1 + p dt / 2)
    double resistance = 0;      // R0 and all of those
  };

  struct Face {
    std::size_t magnetic = 0;
    std::array<std::size_t, 2> electric{};   // the edges at the low ends of the two axes across it
    std::array<std::ptrdiff_t, 2> stride{};  // to those at the high ends
    std::array<double, 2> gain{};            // how H changes in half a step with their differences
    double damping = 0;                      // how H changes in a step with the ladder's voltage
    double inverse = 0;
    std::uint32_t ladder = 0;
  };

  /// What only the audit and checkpoints need.
  struct Record {
    SiteKey key;
    bool is_owned = false;
    bool is_saved = false;
    double area = 0;
  };

  struct KnownLadders {
    FittedLadders& fitted;
    std::map<LadderKey, std::uint32_t> places;  // in ladders_
  };

  void add_faces(const YeeBlock& yee_block, const IndexBox& slab, KnownLadders& ladders);
  std::uint32_t ladder_of(int grid, const LossyFace& face, KnownLadders& ladders);
  void add_face(const YeeBlock& yee_block, const LossyFace& face, std::uint32_t ladder);

  template <class Real>
  void step_faces(Real* fields);

  Domain& domain_;
  double time_step_ = 0;
  std::vector<double> poles_;
  std::vector<double> rates_;  // p dt / (1 + p dt / 2)
  std::vector<SteppedLadder> ladders_;
  std::vector<Face> faces_;
  std::vector<Record> records_;
  std::vector<double> currents_;          // [face][pole]
  std::vector<double> earlier_currents_;  // for the audit
};

}  // namespace yeenest
