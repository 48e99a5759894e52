#include "src/case/fingerprint.hpp"

#include <bit>
#include <cmath>
#include <tuple>

#include "decomposition/scramble.hpp"

namespace yeenest {
namespace {

auto members(const Box& v) { return std::tie(v.min, v.max); }
auto members(const Boundary& v) { return std::tie(v.walls, v.pml_cells); }
auto members(const Subgrid& v) { return std::tie(v.box, v.ratio, v.rule); }
auto members(const RandomMaterial& v) { return std::tie(v.permittivity, v.conductivity, v.seed); }
auto members(const DrudePole& v) { return std::tie(v.plasma_frequency, v.collision_frequency); }
auto members(const LorentzPole& v) { return std::tie(v.strength, v.frequency, v.linewidth); }
auto members(const DebyePole& v) { return std::tie(v.strength, v.relaxation_time); }
auto members(const Material& v) {
  return std::tie(v.permittivity, v.permeability, v.conductivity, v.random, v.drude, v.lorentz, v.debye);
}
auto members(const Sphere& v) { return std::tie(v.center, v.radius); }
auto members(const Cylinder& v) { return std::tie(v.from, v.to, v.radius); }
auto members(const Polygon& v) { return std::tie(v.points, v.extrude); }
auto members(const Object& v) { return std::tie(v.material, v.shape, v.offset); }
auto members(const Waveform& v) { return std::tie(v.frequency, v.bandwidth, v.delay); }
auto members(const CurrentSource& v) { return std::tie(v.direction, v.box, v.waveform, v.amplitude); }
auto members(const PlaneWave& v) {
  return std::tie(v.propagation, v.polarization, v.box, v.waveform, v.amplitude);
}
auto members(const Port& v) { return std::tie(v.type, v.direction, v.box, v.impedance, v.facing); }
auto members(const LumpedPart& v) {
  return std::tie(v.direction, v.box, v.resistance, v.inductance, v.capacitance, v.in_series);
}
auto members(const SParameterSettings& v) { return std::tie(v.frequencies, v.waveform, v.excite); }
auto members(const FarFieldSettings& v) { return std::tie(v.frequencies, v.box); }
auto members(const Probe& v) { return std::tie(v.field, v.component, v.points, v.frequencies); }
auto members(const FieldComponent& v) { return std::tie(v.field, v.axis); }
auto members(const FieldRecording& v) {
  return std::tie(v.name, v.components, v.box, v.frequencies, v.every);
}
auto members(const EnergySettings& v) { return std::tie(v.every, v.audit); }

class Hasher {
 public:
  std::uint64_t value() const { return state_; }

  template <class Value>
  void add(const Value& value) {
    if constexpr (std::is_floating_point_v<Value>) {
      mix(std::bit_cast<std::uint64_t>(value + 0.0));
    } else if constexpr (std::is_scalar_v<Value>) {
      mix(static_cast<std::uint64_t>(static_cast<std::int64_t>(value)));
    } else if constexpr (std::is_same_v<Value, std::string>) {
      for (const char letter : value) mix(static_cast<unsigned char>(letter));
    } else if constexpr (std::ranges::range<Value>) {
      mix(value.size());
      for (const auto& item : value) add(item);
    } else if constexpr (requires { value.has_value(); }) {
      add(value.has_value());
      if (value) add(*value);
    } else if constexpr (std::is_same_v<Value, Geometry>) {
      mix(value.index());
      std::visit([this](const auto& shape) { this->add(shape); }, value);
    } else if constexpr (std::is_same_v<Value, Mesh>) {
      const auto [known, is_new] = meshes_.emplace(value.triangles.get(), meshes_.size());
      is_new ? add(*value.triangles) : mix(known->second);
    } else if constexpr (requires { std::tuple_size<Value>::value; }) {
      std::apply([this](const auto&... parts) { (this->add(parts), ...); }, value);
    } else {
      add(members(value));
    }
  }

 private:
  void mix(std::uint64_t word) { state_ = scrambled(state_ ^ word); }

  std::uint64_t state_ = 0;
  std::map<const void*, std::size_t> meshes_;
};

template <class... Values>
std::uint64_t hash_of(const Values&... values) {
  Hasher hasher;
  (hasher.add(values), ...);
  return hasher.value();
}

}  // namespace

std::vector<std::pair<std::string, std::uint64_t>> fingerprints(const Case& model, double time_step) {
  return {{"grid", hash_of(model.lines)},
          {"boundary", hash_of(model.boundary)},
          {"subgrids", hash_of(model.subgrids)},
          {"materials", hash_of(model.materials)},
          {"objects", hash_of(model.objects)},
          {"sources", hash_of(model.currents, model.plane_waves)},
          {"ports and lumped parts", hash_of(model.ports, model.lumped, model.s_parameters)},
          {"probes", hash_of(model.probes)},
          {"field records", hash_of(model.fields, model.far_field)},
          {"energy settings", hash_of(model.energy)},
          {"precision", hash_of(model.run.precision)},
          {"time step", hash_of(time_step)}};
}

std::int64_t fingerprint(const Case& model) {
  return std::bit_cast<std::int64_t>(hash_of(fingerprints(model, 0)));
}

}  // namespace yeenest
