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
    for (const Probe& probe : model_.probes) check(probe);
    require(model_.energy.every.value_or(1) >= 1, "energy.every", "must be at least 1");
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
    if (!material.random) return;
    if (const auto& range = material.random->permittivity) {
      require(std::ranges::all_of(*range, is_usual), key + ".random.permittivity", positive);
    }
    if (const auto& range = material.random->conductivity) {
      require(std::ranges::min(*range) >= 0, key + ".random.conductivity", passive);
    }
  }

  void check(const Object& object) const {
    check_ordered(object.box, object.key);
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

  void check(const Probe& probe) {
    check_name(probe.name, probe.key, "probe");
    check_axis_number(probe.component, probe.key + ".field");
    require(!probe.points.empty(), probe.key, "needs a point");
    for (const Vec3& point : probe.points) check_inside({point, point}, probe.key);
    check_frequencies(probe.frequencies, probe.key);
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
