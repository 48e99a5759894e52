#pragma once

#include <memory>

#include "yeenest/case.hpp"

// PETSc's own handle types, so that only programs that use them need its headers.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
using Mat = struct _p_Mat*;
using Vec = struct _p_Vec*;
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

/// The dissipation theory of Bekmambetova, Zhang and Triverio, as assembled matrices. They are sequential and
/// meant for small systems; check() finds the limits of large regions without them.
namespace yeenest {

/// The three conditions of the paper's Theorem 1.
struct Conditions {
  bool storage_is_positive = false;  ///< R = R^T > 0: the generalised CFL limit
  bool loss_is_positive = false;     ///< F + F^T >= 0: no active medium
  bool supply_matches = false;       ///< L S = B

  bool dissipative() const { return storage_is_positive && loss_is_positive && supply_matches; }
};

/// (R + F) x' = (R - F) x + B u, with the output y = L^T x.
class DynamicalSystem {
 public:
  struct Matrices {
    Mat r = nullptr;
    Mat f = nullptr;
    Mat b = nullptr;
    Mat l = nullptr;
    Mat s = nullptr;
  };

  /// Keeps a reference to each matrix, which must be an assembled MATSEQAIJ.
  DynamicalSystem(const Matrices& matrices, double time_step);

  const Matrices& matrices() const;
  double time_step() const;

  void step(Vec state, Vec input, Vec next) const;

  /// (dt/2) x^T R x, in joules.
  double storage(Vec state) const;

  /// dt ((y + y')/2)^T S u: the energy that enters during a step.
  double supply(Vec state, Vec input, Vec next) const;

  Conditions conditions() const;

 private:
  struct Parts;
  std::shared_ptr<Parts> parts_;
};

/// A field component on the edge or face whose low corner is node `site` of the region.
struct Sample {
  Field field = Field::electric;
  int component = 0;
  std::array<int, 3> site{};
};

struct RegionSystem {
  DynamicalSystem system;
  std::vector<Sample> states;  ///< E at n, then H at n - 1/2; edges in metal are left out
  std::vector<Sample> inputs;  ///< the hanging variables: H at n + 1/2, at the site of their edge
};

/// A region, named as in Report::regions, with a hanging variable on each boundary edge that is not metal.
/// `time_step` is the region's own, and a parent is lightened for the links that the case gives it. The
/// absorber is left out, and negative conductivities are let in. Starts PETSc if need be, which is
/// collective. Throws InputError.
RegionSystem region_system(const Case& model, const std::string& region, double time_step);

/// What joins one coarse edge of a parent to a subgrid that takes sub-steps; see docs/method.md. Its inputs
/// and outputs are waves on a line, in V/m. They pass it within one step, so it has no DynamicalSystem.
class LinkSystem {
 public:
  struct State {
    double sent = 0;   ///< the wave that went down in the parent's last step
    double carry = 0;  ///< the part of the next wave up that is already known
  };

  /// One step of the parent.
  struct Step {
    State before;
    double down = 0;           ///< from the parent
    std::vector<double> back;  ///< from the child, in each sub-step
    std::vector<double> in;    ///< to the child
    double up = 0;             ///< to the parent
    State after;
  };

  /// `impedance` is 1 / (2 m / dt + s) of the parent's edge, and `time_step` the parent's. Throws InputError
  /// unless both are positive, and there are two sub-steps or more.
  LinkSystem(int substeps, double impedance, double time_step);

  /// Throws InputError unless `back` has a wave for each sub-step.
  Step step(const State& state, double down, const std::vector<double>& back) const;

  /// In joules. The supply is the rise in storage plus the loss.
  double storage(const State& state) const;
  double supply(const Step& step) const;
  double loss(const Step& step) const;

  /// Whether the supply less the rise in storage, as a quadratic form in the state and the inputs, is
  /// positive semidefinite.
  bool dissipative() const;

 private:
  int substeps_;
  double impedance_;
  double time_step_;
};

}  // namespace yeenest
