#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "decomposition/shared_values.hpp"
#include "src/scheme/circuits/loads.hpp"
#include "src/scheme/storage/domain.hpp"

namespace yeenest {

/// V at n and I at n + 1/2 of any port follow from four weighted sums over the fields:
///
///     V = voltage,   I = magnetic + (charge' - charge)/dt + (conduction + conduction')/2 + drive
enum class PortSum { voltage, charge, conduction, magnetic };
constexpr std::size_t port_sums = 4;

/// A port of any kind, as it lies in the mesh. It holds no state, so all passes share it.
class PlacedPort {
 public:
  explicit PlacedPort(const Port& declared) : declared_(declared) {}
  PlacedPort(const PlacedPort&) = delete;
  PlacedPort& operator=(const PlacedPort&) = delete;
  virtual ~PlacedPort() = default;

  const Port& declared() const { return declared_; }

  /// -1 for a port that points against its axis. Its drive has this factor, and so have V and I.
  double polarity() const { return declared_.is_reversed ? -1 : 1; }

  /// For the comments of a Touchstone file.
  virtual const char* kind() const = 0;

  /// On the grid's lines.
  virtual Box box() const = 0;

  /// The edges between two conductors that it loads; null if it loads none.
  virtual const Gap* gap() const { return nullptr; }

  /// Names of what it takes up, which no other port may share.
  virtual std::vector<SiteKey> footprint() const = 0;

  /// The reference of its waves, in ohms.
  virtual double impedance() const = 0;

  /// V / I of its incident wave, as the grid carries it.
  virtual double wave_impedance(double /*frequency*/, double /*time_step*/) const { return impedance(); }

  /// Whether its waves belong to a mode of the model, and so must not be renormalised.
  virtual bool is_modal() const = 0;

  /// A port is driven through its branches, or by an impressed current. `drive` is empty in other ports'
  /// passes.
  virtual void add_branches(Loads& /*loads*/, const std::optional<Waveform>& /*drive*/) const {}
  virtual std::optional<CurrentSource> impressed_current(const Waveform& /*drive*/) const {
    return std::nullopt;
  }

  /// Calls visit(sum, offset in the fields, weight) for each term that this rank owns, without the polarity.
  using TermVisitor = std::function<void(PortSum, std::size_t, double)>;
  virtual void for_each_term(const Domain& domain, const Substeps& substeps,
                             const TermVisitor& visit) const = 0;

  /// What the drive adds to I while its pulse has this value.
  virtual double drive_current(double pulse) const = 0;

 private:
  const Port& declared_;
};

using PlacedPorts = std::vector<std::unique_ptr<const PlacedPort>>;

/// In the order of the case. A port that cannot work is placed all the same, for the checks to refuse.
PlacedPorts place_ports(const Case& model, const Scene& scene);

}  // namespace yeenest
