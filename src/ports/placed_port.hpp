#pragma once

#include <complex>
#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "decomposition/shared_values.hpp"
#include "src/scheme/circuits/loads.hpp"
#include "src/scheme/storage/domain.hpp"

namespace yeenest {

/// V at n and I at n + 1/2 of any port follow from four weighted sums over the fields:
///
///     V = voltage,   I = magnetic + (charge' - charge)/dt + (conduction + conduction')/2 + drive
enum class PortSum { voltage, charge, conduction, magnetic };
constexpr std::size_t port_sums = 4;

/// What a port has recorded at one frequency.
struct ChannelValues {
  double frequency = 0;
  double time_step = 0;                             ///< of the port's grid
  double power_scale = 1;                           ///< what turns Re(V I*) / 2 into the power of all results
  std::vector<std::complex<double>> voltages = {};  ///< of each channel
  std::vector<std::complex<double>> currents = {};
};

/// A port at one frequency. Its waves are scaled so that |wave|² / 2 is power.
struct PortState {
  std::complex<double> voltage;
  std::complex<double> current;
  std::complex<double> incident;
  std::complex<double> outgoing;
  double accepted_power = 0;
  std::complex<double> reference;                  ///< the impedance that the waves are referred to
  std::complex<double> effective_index{NAN, NAN};  ///< of a wave port's mode
};

class Hdf5File;
class WaveLines;
struct PortPlane;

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
  virtual std::string description() const = 0;

  /// On the grid's lines.
  virtual Box box() const = 0;

  /// The one whose time step its waves have; a gap's edges have their own.
  virtual int grid() const { return 0; }

  /// The edges between two conductors that it loads; null if it loads none.
  virtual const Gap* gap() const { return nullptr; }

  /// Where it crosses a unit cell; null if it does not.
  virtual const PortPlane* cell_plane() const { return nullptr; }

  /// A TE or TM port has no V and I of its own: the cell drives it, and finds its waves among the orders.
  bool has_trace() const { return !declared_.polarization; }

  /// Names of what it takes up, which no other port may share.
  virtual std::vector<SiteKey> footprint() const = 0;

  /// The reference of its waves in ohms, as one real number.
  virtual double impedance() const = 0;

  /// Whether its waves belong to a mode of the model, and so are renormalised only on request.
  virtual bool is_modal() const = 0;

  /// A port is driven through its branches, or by an impressed current. `drive` is empty in other ports'
  /// passes.
  virtual bool has_branches() const { return false; }
  virtual void add_branches(Loads& /*loads*/, const std::optional<Waveform>& /*drive*/) const {}
  virtual std::optional<CurrentSource> impressed_current(const Waveform& /*drive*/) const {
    return std::nullopt;
  }

  /// Each channel has sums, a V and an I of its own. The first is the port's trace.
  virtual std::size_t channels() const { return 1; }

  /// Calls visit(sum, offset in the fields, weight) for each term that this rank owns, without the polarity.
  using TermVisitor = std::function<void(PortSum, std::size_t, double)>;
  virtual void for_each_term(const Domain& domain, const Substeps& substeps, std::size_t channel,
                             const TermVisitor& visit) const = 0;

  /// The reading of a termination that joins the magnetic sum.
  struct Meter {
    int termination = 0;
    std::size_t index = 0;
  };
  virtual std::optional<Meter> meter(std::size_t /*channel*/) const { return std::nullopt; }

  /// What the drive adds to I while its pulse has this value.
  virtual double drive_current(double pulse) const = 0;

  /// The size of the wave that a pulse of 1 sends into a matched load.
  virtual double wave_per_pulse() const { return std::sqrt(impedance()) * std::abs(drive_current(1)) / 2; }

  virtual PortState state(const ChannelValues& values) const = 0;

  /// The field of its mode, if that has a shape. Collective.
  virtual void write_mode(Hdf5File& /*file*/, const std::string& /*group*/) const {}

 protected:
  std::string direction_name() const;

  /// Kurokawa's power waves of the only channel: (V + Z I) / (2 sqrt(R)) and (V - Z* I) / (2 sqrt(R)).
  static PortState power_waves(const ChannelValues& values, std::complex<double> impedance);

 private:
  const Port& declared_;
};

using PlacedPorts = std::vector<std::unique_ptr<const PlacedPort>>;

/// In the order of the case. A port that cannot work is placed all the same, for the checks to refuse.
PlacedPorts place_ports(const Case& model, const Scene& scene, const std::shared_ptr<const WaveLines>& lines);

}  // namespace yeenest
