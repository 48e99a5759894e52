#include "src/case/validate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "decomposition/index_box.hpp"
#include "src/case/limits.hpp"
#include "src/case/messages.hpp"
#include "src/case/text.hpp"
#include "src/case/vec3.hpp"

namespace yeenest {
namespace {

class Validator {
 public:
  explicit Validator(const Case& model) : model_(model) {}

  void check_all() {
    for (const int axis : axes) check_axis(axis);
    for (const Subgrid& subgrid : model_.subgrids) check(subgrid);
    for (const auto& [name, material] : model_.materials) check(name, material);
    for (const Object& object : model_.objects) check(object);
    for (const CurrentSource& source : model_.currents) check(source);
    for (const PlaneWave& wave : model_.plane_waves) check(wave);
    for (const Port& port : model_.ports) check(port);
    for (const LumpedPart& part : model_.lumped) check(part);
    if (model_.s_parameters) check(*model_.s_parameters);
    if (model_.far_field) check(*model_.far_field);
    for (const Probe& probe : model_.probes) check(probe);
    require(model_.energy.every.value_or(1) >= 1, "energy.every", "must be at least 1");
    for (const FieldRecording& recording : model_.fields) check(recording);
    if (const auto& checkpoint = model_.checkpoint) {
      require(checkpoint->steps.value_or(1) >= 1 && checkpoint->seconds.value_or(1) > 0, "checkpoint.every",
              "must be positive");
    }
    check(model_.run);
  }

 private:
  void require(bool holds, const std::string& key, const char* text) const {
    if (!holds) refuse(model_, key, text);
  }

  void check_axis(int axis) {
    const std::vector<double>& lines = model_.lines[axis];
    const std::string key = fmt::format("grid.{}", axis_name(axis));
    require(lines.size() >= 2, key, "needs at least two lines");
    const double least = std::max(1e-15, 1e-10 * std::max(std::abs(lines.front()), std::abs(lines.back())));
    const auto flaw = std::ranges::adjacent_find(lines, [&](double a, double b) { return !(b - a > least); });
    if (flaw != lines.end()) {
      refuse(model_, key,
             fmt::format("lines must ascend clearly, but {} follows {}", show_length(model_, flaw[1]),
                         show_length(model_, flaw[0])));
    }
    require(lines.back() - lines.front() < 1e12, key, "is longer than the limit of 1e12 m");
    domain_.min[axis] = lines.front();
    domain_.max[axis] = lines.back();

    const auto& walls = model_.boundary.walls[axis];
    const std::string wall_key = fmt::format("boundary.{}", axis_name(axis));
    require(std::ranges::count(walls, Wall::periodic) != 1, wall_key,
            "a periodic axis is periodic at both ends");
    require(model_.boundary.pml_cells >= 1, "boundary.pml_cells", "must be at least 1");
    const std::int64_t absorbing = std::ranges::count(walls, Wall::pml) * model_.boundary.pml_cells;
    if (absorbing >= std::ssize(lines) - 1) {
      refuse(model_, wall_key,
             fmt::format("the absorber lies inside the grid and takes {} of its {} cells; enlarge the "
                         "grid or lower `pml_cells`",
                         absorbing, lines.size() - 1));
    }
  }

  void check_ordered(const Box& box, const std::string& key) const {
    for (const int axis : axes) {
      const double rounding = 1e-9 * extent(domain_, axis);
      if (!(extent(box, axis) >= -rounding)) {
        refuse(model_, key + ".max", fmt::format("is below `min` along {}; swap them", axis_name(axis)));
      }
    }
  }

  void check_inside(const Box& box, const std::string& key) const {
    if (contains(grown(domain_, 1e-9 * norm(domain_.max - domain_.min)), box)) return;
    refuse(model_, key,
           fmt::format("is outside the grid, which runs from {} to {}; move it or check its unit",
                       show_point(model_, domain_.min), show_point(model_, domain_.max)));
  }

  void check_axis_number(int axis, const std::string& key) const {
    require(axis >= 0 && axis < 3, key, "must be 0, 1 or 2");
  }

  void check_frequencies(const std::vector<double>& frequencies, const std::string& key) const {
    require(std::ranges::all_of(frequencies, [](double f) { return f >= 0; }), key + ".frequencies",
            "cannot be negative");
  }

  /// Names become HDF5 links, which are not empty and hold no zero byte.
  void check_name(const std::string& name, const std::string& key, const char* kind) {
    require(!name.empty() && printable(name) == name, key + ".name",
            "must be one line of 1 to 200 characters");
    require(names_.emplace(kind, name).second, key + ".name", "is taken by an earlier item; choose another");
  }

  void check(const Subgrid& subgrid) const {
    check_ordered(subgrid.box, subgrid.key);
    check_inside(subgrid.box, subgrid.key);
    for (const int ratio : subgrid.ratio) {
      if (ratio < 1 || ratio > limits::ratio) {
        refuse(model_, subgrid.key + ".ratio",
               fmt::format("must be from 1 to the limit of {}", limits::ratio));
      }
      require(subgrid.rule != InterfaceRule::averaged || ratio % 2 == 1, subgrid.key + ".ratio",
              R"(the "averaged" interface needs odd ratios; use those, or "conforming")");
    }
  }

  void check(const std::string& name, const Material& material) const {
    const std::string key = "material." + lower_case(name);
    require(std::ranges::count(built_in_, lower_case(name)) == 0, key, "is built in; choose another name");
    const char* positive = "must be positive, from 1e-6 to 1e12";
    const auto is_usual = [](double value) { return value >= 1e-6 && value <= 1e12; };
    require(std::ranges::all_of(material.permittivity, is_usual), key + ".permittivity", positive);
    require(std::ranges::all_of(material.permeability, is_usual), key + ".permeability", positive);
    const char* passive = "cannot be negative: a medium with gain is not dissipative";
    require(std::ranges::min(material.conductivity) >= 0, key + ".conductivity", passive);
    const auto check_pole = [&](bool is_passive, const char* kind, std::ptrdiff_t index) {
      require(is_passive, fmt::format("{}.{}.{}", key, kind, index),
              "a pole with gain is not dissipative: strengths and damping cannot be negative, and "
              "frequencies and times are positive");
    };
    for (const DrudePole& p : material.drude)
      check_pole(p.plasma_frequency >= 0 && p.collision_frequency >= 0, "drude", &p - material.drude.data());
    for (const LorentzPole& p : material.lorentz)
      check_pole(p.strength >= 0 && p.frequency > 0 && p.linewidth >= 0, "lorentz",
                 &p - material.lorentz.data());
    for (const DebyePole& p : material.debye)
      check_pole(p.strength >= 0 && p.relaxation_time > 0, "debye", &p - material.debye.data());
    if (!material.random) return;
    if (const auto& range = material.random->permittivity) {
      require(std::ranges::all_of(*range, is_usual), key + ".random.permittivity", positive);
    }
    if (const auto& range = material.random->conductivity) {
      require(std::ranges::min(*range) >= 0, key + ".random.conductivity", passive);
    }
  }

  void check(const Box& box, const std::string& key) const { check_ordered(box, key); }
  void check(const Sphere& sphere, const std::string& key) const {
    require(sphere.radius > 0, key + ".radius", "must be positive");
  }

  void check(const Cylinder& cylinder, const std::string& key) const {
    require(cylinder.radius >= 0, key + ".radius", "cannot be negative");
    require(norm(cylinder.to - cylinder.from) > 0, key + ".to",
            "equals `from`, which leaves the axis open; give a disc some thickness");
  }

  void check(const Polygon& polygon, const std::string& key) const {
    require(polygon.points.size() >= 3, key + ".points", "needs at least three points");
    const Box bounds = bounds_of(polygon.points);
    const auto is_flat = [&](int a) { return extent(bounds, a) <= 1e-7 * norm(bounds.max - bounds.min); };
    require(std::ranges::count_if(axes, is_flat) == 1, key + ".points",
            "must span a plane normal to x, y or z; a tilted shape needs a mesh file");
  }

  void check(const Mesh& mesh, const std::string& key) const {
    require(mesh.triangles && !mesh.triangles->empty(), key + ".file", "has no triangles");
  }

  void check(const Object& object) const {
    std::visit([&](const auto& shape) { check(shape, object.key); }, object.shape);
    if (model_.materials.contains(object.material) || std::ranges::count(built_in_, object.material) > 0)
      return;
    std::vector<std::string> known = built_in_;
    for (const auto& entry : model_.materials) known.push_back(entry.first);
    refuse(model_, object.key + ".material",
           fmt::format(R"(no material is named "{0}"; did you mean "{1}"? Or add [material.{0}])",
                       printable(object.material), printable(nearest_word(object.material, known))));
  }

  void check(const Waveform& waveform, const std::string& owner) const {
    require(waveform.bandwidth > 0, owner + ".waveform.bandwidth", "must be positive");
    require(waveform.frequency >= 0, owner + ".waveform.frequency", "cannot be negative");
    require(waveform.delay.value_or(0) >= 0, owner + ".waveform.delay", "cannot be negative");
  }

  void check(const CurrentSource& source) const {
    check_axis_number(source.direction, source.key + ".direction");
    check_ordered(source.box, source.key);
    const bool is_point = source.box.min == source.box.max;
    if (is_point || !overlap(domain_, source.box)) check_inside(source.box, source.key);
    require(is_point || extent(source.box, source.direction) > 0, source.key + ".direction",
            "the source has no length along it; a current runs along its line or within its sheet");
    check(source.waveform, source.key);
  }

  void check(const PlaneWave& wave) const {
    check_ordered(wave.box, wave.key);
    check_inside(wave.box, wave.key);
    require(norm(wave.propagation) > 0, wave.key + ".propagation", "cannot be zero");
    require(std::abs(dot(wave.propagation, wave.polarization)) <
                0.02 * norm(wave.propagation) * norm(wave.polarization),
            wave.key + ".polarization", "must be a vector at right angles to `propagation`");
    check(wave.waveform, wave.key);
  }

  void check(const Port& port) const {
    check_axis_number(port.direction, port.key + ".direction");
    check_ordered(port.box, port.key);
    check_inside(port.box, port.key);
    require(port.impedance > 1e-30, port.key + ".impedance", "must be positive");
    require(port.type == PortType::lumped || model_.s_parameters, port.key,
            "a plane port needs [s_parameters]; add that table");
  }

  void check(const LumpedPart& part) const {
    check_axis_number(part.direction, part.key + ".direction");
    check_ordered(part.box, part.key);
    check_inside(part.box, part.key);
    require(part.resistance || part.inductance || part.capacitance, part.key,
            "needs `resistance`, `inductance` or `capacitance`");
    for (const auto& [name, value] : {std::pair{".resistance", part.resistance},
                                      {".inductance", part.inductance},
                                      {".capacitance", part.capacitance}}) {
      require(value.value_or(1) > 1e-30, part.key + name,
              "must be positive; leave it out, or draw a short as a pec wire");
    }
  }

  void check_band(const std::vector<double>& frequencies, const std::string& key) const {
    require(!frequencies.empty() && std::ranges::min(frequencies) > 0, key + ".frequencies",
            "must be positive");
  }

  void check(const SParameterSettings& settings) const {
    require(!model_.ports.empty(), "s_parameters", "needs a [[port]]");
    require(model_.currents.empty() && model_.plane_waves.empty(), "s_parameters",
            "cannot go with a [[source]], whose field would count as the ports'; remove one");
    check_band(settings.frequencies, "s_parameters");
    require(
        std::ranges::adjacent_find(settings.frequencies, std::greater_equal{}) == settings.frequencies.end(),
        "s_parameters.frequencies", "must ascend, as Touchstone requires");
    if (settings.waveform) check(*settings.waveform, "s_parameters");
    for (const int port : settings.excite) {
      if (port >= 1 && port <= std::ssize(model_.ports) && std::ranges::count(settings.excite, port) == 1)
        continue;
      refuse(model_, "s_parameters.excite",
             fmt::format("takes port numbers from 1 to {}, each once", model_.ports.size()));
    }
  }

  void check(const FarFieldSettings& settings) const {
    check_band(settings.frequencies, "far_field");
    const double values = 1.0 * settings.frequencies.size() * settings.theta.size() * settings.phi.size();
    if (values < 1 || values > limits::pattern_values) {
      refuse(model_, "far_field",
             fmt::format("has {:.3g} directions times frequencies; the limit is {:.0e}", values,
                         limits::pattern_values));
    }
    require(model_.s_parameters || model_.plane_waves.size() + model_.currents.size() > 0, "far_field",
            "nothing radiates; add a [[source]], or [s_parameters] to drive the ports");
    require(model_.plane_waves.empty() || model_.plane_waves.size() + model_.currents.size() == 1,
            "far_field", "a radar cross-section needs one plane wave and no other source");
    for (const int a : axes) {
      const auto absorbers = std::ranges::count(model_.boundary.walls[a], Wall::pml);
      if (absorbers == 0)
        refuse(model_, "far_field",
               fmt::format(R"(needs a "pml" wall at one end of {} at least)", axis_name(a)));
      require(absorbers == 1 || !settings.symmetry[a], "far_field.symmetry",
              "names an axis that has no pec or pmc wall");
    }
    if (!settings.box) return;
    check_ordered(*settings.box, "far_field");
    check_inside(*settings.box, "far_field");
  }

  void check(const Probe& probe) {
    check_name(probe.name, probe.key, "probe");
    check_axis_number(probe.component, probe.key + ".field");
    require(!probe.points.empty(), probe.key, "needs a point");
    for (const Vec3& point : probe.points) check_inside({point, point}, probe.key);
    check_frequencies(probe.frequencies, probe.key);
  }

  void check(const FieldRecording& recording) {
    check_name(recording.name, recording.key, "field");
    require(recording.name.size() <= 60, recording.key + ".name",
            "goes into file names, and must be 60 characters at most");
    check_ordered(recording.box, recording.key);
    if (!overlap(domain_, recording.box)) check_inside(recording.box, recording.key);
    std::set<std::pair<Field, int>> distinct;
    for (const auto& [field, axis] : recording.components) {
      check_axis_number(axis, recording.key + ".components");
      distinct.emplace(field, axis);
    }
    require(!distinct.empty() && distinct.size() == recording.components.size(),
            recording.key + ".components", "needs one or more components, each once");
    require(recording.every || !recording.frequencies.empty(), recording.key,
            "records nothing; give `frequencies` or `every`");
    require(recording.every.value_or(1) >= 1, recording.key + ".every", "must be at least 1");
    check_frequencies(recording.frequencies, recording.key);
  }

  void check(const RunSettings& run) const {
    require(run.steps || run.duration || run.decay, "run",
            "nothing ends the run; give `steps`, `duration` or `decay`");
    require(run.steps.value_or(0) >= 0, "run.steps", "cannot be negative");
    require(run.duration.value_or(1) > 0, "run.duration", "must be positive");
    require(run.decay.value_or(1) != 0, "run.decay", "cannot be zero; -60 is usual");
    require(run.time_step.value_or(1) > 0, "run.time_step", "must be positive");
    require(run.courant > 0 && run.courant <= 1, "run.courant",
            R"(must be above 0 and at most 1; for a longer step use time_step = "singular_value")");
  }

  const Case& model_;
  Box domain_;
  std::vector<std::string> built_in_{"vacuum", "pec", "pmc"};
  std::set<std::pair<std::string, std::string>> names_;
};

}  // namespace

void validate(const Case& model) { Validator(model).check_all(); }

}  // namespace yeenest
