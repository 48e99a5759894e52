#include <fmt/format.h>

#include "decomposition/index_box.hpp"
#include "src/base/notation.hpp"
#include "src/case/cell/incidence.hpp"
#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

Declaration<Boundary> walls_key(int axis) {
  const std::string name{axis_name(axis)};
  const Form<Wall> wall = form::choice<Wall>({wall_names.begin(), wall_names.end()});
  const auto read = [=](const Section& table, Boundary& boundary) {
    if (const auto walls = table.find(name))
      std::ranges::transform(walls->is_list() ? walls->items(2) : std::vector(2, *walls),
                             boundary.walls[axis].begin(), wall.read);
  };
  const auto write = [=](const Boundary& boundary, TableText& text) {
    const auto [low, high] = boundary.walls[axis];
    if (low != Wall::pec || high != Wall::pec)
      text.add(name, toml_array({wall.write(low, text.context), wall.write(high, text.context)}));
  };
  return keys(&Boundary::walls,
              {{name, "wall or `[low, high]`", R"(`"pec"`)", fmt::format("The walls normal to {}.", name)}},
              read, write)
      .checked([axis](const auto& walls, const Rules& rules) {
        rules.require(std::ranges::count(walls[axis], Wall::periodic) != 1,
                      "a periodic axis is periodic at both ends", Code{"conflict"});
      });
}

void read_depths(const Section& table, Boundary& boundary) {
  const auto depths = table.find("pml_cells");
  if (!depths) return;
  if (!depths->is_list()) {
    boundary.pml_cells = depths->small_integer();
    return;
  }
  for (int axis = 0; const Value& depth : depths->items(3)) {
    std::ranges::transform(depth.is_list() ? depth.items(2) : std::vector(2, depth),
                           boundary.wall_cells[axis++].begin(), &Value::small_integer);
  }
}

void write_depths(const Boundary& boundary, TableText& text) {
  if (boundary.wall_cells == Boundary{}.wall_cells) {
    if (boundary.pml_cells != Boundary{}.pml_cells) text.add("pml_cells", std::to_string(boundary.pml_cells));
    return;
  }
  std::vector<std::string> depths;
  depths.reserve(3);
  for (const auto& [low, high] : boundary.wall_cells) {
    depths.push_back(
        fmt::format("[{}, {}]", low.value_or(boundary.pml_cells), high.value_or(boundary.pml_cells)));
  }
  text.add("pml_cells", toml_array(depths));
}

/// A wall that does not absorb may have a depth of 0.
void has_a_cell_on_each_wall(const Boundary& boundary, const Rules& rules) {
  for (const int axis : axes) {
    for (const int side : {0, 1}) {
      const int least = boundary.walls[axis][side] == Wall::pml ? 1 : 0;
      rules.at("pml_cells")
          .require(boundary.wall_cells[axis][side].value_or(1) >= least,
                   "must be at least 1 on each pml wall");
    }
  }
}

/// The fields depend on the depths in effect, however they were given.
Declaration<Boundary> wall_cells_member() {
  Declaration<Boundary> declared = member(&Boundary::wall_cells);
  declared.hash = [](const Boundary& boundary, Hasher& hasher) {
    for (int wall = 0; wall < 6; ++wall) {
      const int cells = absorber_cells(boundary, wall / 2, wall % 2);
      if (cells > 0 && cells != boundary.pml_cells) hasher.add(std::pair{wall, cells});
    }
  };
  return declared;
}

void leaves_an_interior(const Boundary& boundary, const Rules& rules) {
  if (!rules.knows("grid")) return;
  for (const int axis : axes) {
    const std::int64_t cells = std::ssize(rules.model.lines[axis]) - 1;
    const std::int64_t absorbing =
        std::int64_t{absorber_cells(boundary, axis, 0)} + absorber_cells(boundary, axis, 1);
    if (absorbing < cells) continue;
    rules.at({axis_name(axis)})
        .refuse(
            fmt::format("the absorber lies inside the grid and takes {} of its {} cells; enlarge the grid or "
                        "lower `pml_cells`",
                        absorbing, cells),
            Code{"conflict"});
  }
}

void has_one_way_to_shift(const FloquetSettings& settings, const Rules& rules) {
  rules.at("theta").require(!settings.theta || settings.wavevector == Vec3{},
                            "cannot go with `wavevector`; remove one", Code{"conflict"});
  const FloquetSettings usual;
  for (const auto& [name, is_set] : {std::pair{"phi", settings.phi != usual.phi},
                                     {"tolerance", settings.tolerance != usual.tolerance},
                                     {"most_runs", settings.most_runs.has_value()}})
    rules.at(name).require(!is_set || settings.theta, "needs `theta`", Code{"missing_key"});
}

void lies_along_periodic_axes(const Vec3& wavevector, const Rules& rules) {
  for (const int axis : axes) {
    if (wavevector[axis] != 0 && rules.knows("boundary") &&
        rules.model.boundary.walls[axis][0] != Wall::periodic)
      rules.refuse(fmt::format("must be 0 along {}, whose walls are not periodic", axis_name(axis)),
                   Code{"conflict"});
  }
}

Declaration<FloquetSettings> wavevector_key() {
  Declaration<FloquetSettings> declared =
      required_key("wavevector", &FloquetSettings::wavevector, form::vector(Quantity::number),
                   "In rad/m, whatever `length_unit` is. The field lags along it.")
          .by_default("required, or `theta`")
          .checked(lies_along_periodic_axes);
  declared.read = [read = declared.read](const Section& table, FloquetSettings& settings) {
    if (!table.has("theta")) return read(table, settings);
    if (table.has("wavevector"))
      table["theta"].refuse("cannot go with `wavevector`; remove one", Code{"conflict"});
  };
  declared.write = [write = declared.write](const FloquetSettings& settings, TableText& text) {
    if (!settings.theta || settings.wavevector != Vec3{}) write(settings, text);
  };
  return declared;
}

}  // namespace

Absorber absorber_of(const Case& model) {
  const bool is_tuned = model.format >= 2 || asks_for_orders(model);
  return model.boundary.absorber.value_or(is_tuned ? Absorber::tuned : Absorber::classic);
}

int absorber_cells(const Boundary& boundary, int axis, int side) {
  return boundary.walls[axis][side] == Wall::pml
             ? boundary.wall_cells[axis][side].value_or(boundary.pml_cells)
             : 0;
}

// The fingerprint has the absorber in effect; see hash_defaults().
template <>
const Table<Boundary>& table_of() {
  static const Table<Boundary> table(
      Schema{"`[boundary]`", R"(A wall is `"pec"`, `"pmc"`, `"pml"` (absorbing, a CPML) or `"periodic"`.)"},
      Released{2},
      {walls_key(0), walls_key(1), walls_key(2),
       keys(
           &Boundary::pml_cells,
           {{"pml_cells", "integer, or one for each axis", "`8`",
             "Cells of absorber, inside the grid. An axis may have `[low, high]`, as in `[8, 8, [8, 16]]`."}},
           read_depths, write_depths)
           .must(be_at_least_1),
       wall_cells_member(),
       key("absorber", &Boundary::absorber, form::choice<Absorber>({"classic", "tuned", "passive"}),
           R"(`"tuned"` fits the CPML to the band, and makes a wall passive where a plasma runs into it. )"
           R"(`"passive"` makes all walls so: they cannot grow, but reflect more.)")
           .by_default(R"(`"classic"` in format 1, `"tuned"` in format 2)")
           .outside_fingerprint()},
      {has_a_cell_on_each_wall, leaves_an_interior});
  return table;
}

template <>
const Table<FloquetSettings>& table_of() {
  static const Table<FloquetSettings> table(
      Schema{"`[floquet]`", "Makes the periodic walls [Bloch walls](periodic.md#bloch-walls)."}, Released{0},
      {wavevector_key(),
       key("theta", &FloquetSettings::theta, form::quantity(Quantity::angle),
           "The angle of incidence from the cell's normal, [held over the band](periodic.md#a-fixed-angle).")
           .must(Condition{[](double degrees) { return std::abs(degrees) < 90; },
                           "must be between -90 and 90"}),
       key("phi", &FloquetSettings::phi, form::quantity(Quantity::angle),
           "Of the plane of incidence: from x to y about z, from y about x, and from z about y."),
       key("tolerance", &FloquetSettings::tolerance, form::quantity(Quantity::number),
           "Of S and the orders between the runs for `theta`. With 0 each frequency is run.")
           .must(not_be_negative),
       key("most_runs", &FloquetSettings::most_runs, form::integer(), "For `theta`, however sharp S is.")
           .by_default("4 times those planned, 60 at least")
           .must(be_at_least_1)
           .outside_fingerprint()},
      {has_one_way_to_shift});
  return table;
}

}  // namespace yeenest
