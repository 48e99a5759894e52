#include "src/case/schema.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace yeenest::schema {
namespace {

constexpr const char* preamble = R"(# Case reference

`yeenest keys` prints this page from the declarations that the reader checks a case against.

A case file is TOML. Bare lengths are in `length_unit`, bare angles in degrees and other bare numbers in SI.
Any quantity may be a string with its unit: `"6 mil"`, `"35 µm"`, `"10GHz"`, `"5.5 ns"`, `"2 pF"`. A *point* is
three lengths. A *list* of lengths, frequencies or angles is one value, a range `{ start, stop, points }`, or an
array of values and ranges. Keys and keywords may have any letter case; the names you choose are matched
exactly. Paths are relative to the case file. Items of an array count from 0 in messages and in `--set`.

Any number may also be a formula in quotes, of bare numbers and the names in `[parameters]`: `"-width / 2 + 0.1"`.
)";

std::vector<Table> declare() {
  const Key name{"name", "text", "", "Names the item in messages and results."};
  const Key repeat{"repeat", "table", "", "Copies on a lattice; see `repeat`."};
  const Key material{"material", "text", "required", "A material's name."};
  const Key shape{"shape", "text", "required", "Selects the keys that follow."};
  const Key type{"type", "text", "required", "Selects the keys that follow."};
  const Key direction{"direction", "`\"x\"`, `\"y\"`, `\"z\"`", "required",
                      "The axis of the current and of E."};
  const Key frequencies{"frequencies", "list", "required", "Where to take the spectra."};
  const Key strength{"strength", "number", "required", "d, the pole's part of the static permittivity."};
  const Key min{"min", "point", "required", "The low corner."};
  const Key max{"max", "point", "required", "The high corner."};
  const Key waveform{"waveform", "table", "required", "The pulse; see `waveform`."};
  return {
      {"top",
       "Top level",
       "",
       {{"format", "1", "required", "The version of this format."},
        {"length_unit", "unit", "`\"m\"`", "`nm`, `um`, `mm`, `cm`, `m`, `km`, `mil`, `in` or `ft`."},
        {"grid", "table", "required", "The root grid."},
        {"boundary", "table", "", "Its walls."},
        {"subgrid", "tables", "", "Refined boxes."},
        {"material", "tables", "", "Materials by name."},
        {"object", "tables", "", "Shapes filled with a material."},
        {"parameters", "table", "", "Named numbers, as in `width = 3.5`, for use in formulas."},
        {"array", "tables", "", "Elements placed from a table."},
        {"source", "tables", "", "What drives the fields."},
        {"port", "tables", "", "Ports, numbered from 1 in their order."},
        {"lumped", "tables", "", "Resistors, inductors and capacitors."},
        {"s_parameters", "table", "", "Drives the ports, one pass each."},
        {"far_field", "table", "", "Patterns and radar cross-section."},
        {"probe", "tables", "", "Fields against time at points."},
        {"field", "tables", "", "Spectra and snapshots on planes and volumes."},
        {"energy", "table", "", "The energy record."},
        {"checkpoint", "table", "", "Regular checkpoints."},
        {"run", "table", "required", "Length of the run, time step and precision."}}},
      {"grid",
       "`[grid]`",
       "Each axis is uniform, from `min`, `max` and `cells` or `cell_size`, or has its lines listed.",
       {{"min", "point", "", "The low corner, absorber included."},
        {"max", "point", "", "The high corner, absorber included."},
        {"cells", "1 or 3 integers", "", "Cells along each axis."},
        {"cell_size", "1 or 3 lengths", "", "The largest cell; it shrinks until whole cells fit."},
        {"x", "list of lengths", "", "The lines along x, ascending."},
        {"y", "list of lengths", "", "The lines along y."},
        {"z", "list of lengths", "", "The lines along z."}}},
      {"boundary",
       "`[boundary]`",
       "A wall is `\"pec\"`, `\"pmc\"`, `\"pml\"` (absorbing) or `\"periodic\"`.",
       {{"x", "wall or `[low, high]`", "`\"pec\"`", "The walls normal to x."},
        {"y", "wall or `[low, high]`", "`\"pec\"`", "The walls normal to y."},
        {"z", "wall or `[low, high]`", "`\"pec\"`", "The walls normal to z."},
        {"pml_cells", "integer", "8", "Cells of absorber, inside the grid."}}},
      {"subgrid",
       "`[[subgrid]]`",
       "A box of the cells of its parent, which is the smallest grid that contains it. A face may lie on a "
       "pec or pmc\n"
       "wall, and the box may span a periodic axis. Other faces keep one parent cell from siblings, from the "
       "parent's\n"
       "interface and from the absorber. Corners off the parent's lines are moved to the nearest, with a "
       "warning.",
       {name,
        min,
        max,
        {"ratio", "1 or 3 integers", "required", "Fine cells per parent cell."},
        {"interface", "text", "`\"conforming\"`",
         "Or `\"averaged\"`, the paper's rule, which needs odd ratios."},
        repeat}},
      {"material",
       "`[material.NAME]`",
       "`vacuum`, `pec` and `pmc` are built in.",
       {{"permittivity", "1 or 3 numbers", "1", "Relative, for each axis."},
        {"permeability", "1 or 3 numbers", "1", "Relative, for each axis."},
        {"conductivity", "1 or 3 values", "0", "In S/m, for each axis."},
        {"loss_tangent", "table", "", "See `loss_tangent`."},
        {"drude", "tables", "", "Poles; see `drude`."},
        {"lorentz", "tables", "", "Poles; see `lorentz`."},
        {"debye", "tables", "", "Poles; see `debye`."},
        {"random", "table", "", "Values drawn for each cell; see `random`."}}},
      {"loss_tangent",
       "`loss_tangent`",
       "Adds the conductivity that gives this tangent at one frequency.",
       {{"value", "number", "required", "tan delta."},
        {"frequency", "frequency", "required", "Where it holds."}}},
      {"drude",
       "`drude`",
       "Adds -fp² / (f² - i f fc) to the relative permittivity, with time as exp(2 pi i f t).",
       {{"plasma_frequency", "frequency", "required", "fp, in hertz and not in rad/s."},
        {"collision_frequency", "frequency", "0", "fc."}}},
      {"lorentz",
       "`lorentz`",
       "Adds d f0² / (f0² - f² + i f fc).",
       {strength, {"frequency", "frequency", "required", "f0."}, {"linewidth", "frequency", "0", "fc."}}},
      {"debye",
       "`debye`",
       "Adds d / (1 + 2 pi i f t).",
       {strength, {"relaxation_time", "time", "required", "t."}}},
      {"random",
       "`random`",
       "Each cell of each grid draws its own values, the same on any number of ranks.",
       {{"permittivity", "`[low, high]`", "", "Replaces the material's permittivity."},
        {"conductivity", "`[low, high]`", "", "Replaces the material's conductivity."},
        {"seed", "integer", "0", "Selects the draw."}}},
      {"box",
       "`[[object]]` with `shape = \"box\"`",
       "Later objects replace earlier ones, and all are clipped to the grid. A flat box is a sheet or a "
       "wire.",
       {shape, material, name, repeat, min, max}},
      {"sphere",
       "`[[object]]` with `shape = \"sphere\"`",
       "",
       {shape,
        material,
        name,
        repeat,
        {"center", "point", "required", "Its centre."},
        {"radius", "length", "required", "Its radius."}}},
      {"cylinder",
       "`[[object]]` with `shape = \"cylinder\"`",
       "Along any direction. With no length to speak of it is a disc, and with no radius a wire.",
       {shape,
        material,
        name,
        repeat,
        {"from", "point", "required", "The centre of one cap."},
        {"to", "point", "required", "The centre of the other."},
        {"radius", "length", "required", "Its radius."}}},
      {"polygon",
       "`[[object]]` with `shape = \"polygon\"`",
       "",
       {shape,
        material,
        name,
        repeat,
        {"points", "points", "required", "Three or more corners in order, in a plane normal to x, y or z."},
        {"extrude", "length", "0", "Its thickness along that axis; negative is downwards."}}},
      {"mesh",
       "`[[object]]` with `shape = \"mesh\"`",
       "The union of the bodies in a file, scaled, then rotated, then moved. An open surface must be metal, "
       "and becomes a sheet.",
       {shape,
        material,
        name,
        repeat,
        {"file", "path", "required", "STL in either form, OBJ or PLY."},
        {"unit", "unit or length", "`length_unit`", "The length of 1 in the file."},
        {"rotation", "3 angles", "0", "About x, then y, then z, through the file's origin."},
        {"offset", "point", "0", "Where the file's origin goes."}}},
      {"repeat",
       "`repeat`",
       "",
       {{"count", "3 integers", "required", "Copies along each axis, the first included."},
        {"pitch", "point", "required", "The distance between copies along each axis."}}},
      {"current",
       "`[[source]]` with `type = \"current\"`",
       "",
       {type,
        direction,
        {"at", "point", "", "The place of a point source."},
        {"min", "point", "", "The low corner of a line, sheet or volume."},
        {"max", "point", "", "Its high corner."},
        {"amplitude", "number", "1", "A m at a point, A on a line, A/m on a sheet, A/m² in a volume."},
        waveform}},
      {"plane_wave",
       "`[[source]]` with `type = \"plane_wave\"`",
       "The wave exists inside a total-field box, and only what objects scatter leaves it. The box's surface "
       "lies in\n"
       "vacuum, within one grid, and a cell from the absorber. It may end on a wall that the wave itself "
       "satisfies.",
       {type,
        {"propagation", "3 numbers", "required", "The direction of travel."},
        {"polarization", "3 numbers", "required", "The direction of E, normal to that."},
        min,
        max,
        {"amplitude", "number", "1", "In V/m. The pulse is timed at the corner that it reaches first."},
        waveform}},
      {"waveform",
       "`waveform`",
       "exp(-((t - delay) / tau)²), times sin(2 pi frequency (t - delay)) where `frequency` is given.",
       {{"frequency", "frequency", "",
         "The carrier. Without it the pulse has a DC part, and leaves charge behind."},
        {"bandwidth", "frequency", "required",
         "The spectrum's half width at half maximum: tau = sqrt(ln 2) / (pi bandwidth)."},
        {"delay", "time", "5 tau", "The time of the peak."}}},
      {"lumped",
       "`[[port]]` with `type = \"lumped\"`",
       "A resistor with a voltage source in it, on the edges of a line, sheet or box between two conductors.",
       {type,
        name,
        direction,
        min,
        max,
        {"impedance", "ohms", "50", "Its resistance, and the reference of its waves."}}},
      {"plane",
       "`[[port]]` with `type = \"plane\"`",
       "A plane across a unit cell, which is also the reference plane, for a wave at normal incidence. "
       "Behind it lie one\n"
       "uniform lossless medium and the absorber. A second port on the plane takes the other polarisation.",
       {type,
        name,
        direction,
        min,
        max,
        {"facing", "`\"+\"` or `\"-\"`", "the model",
         "The way along the normal in which its incident wave travels."}}},
      {"part",
       "`[[lumped]]`",
       "Give one or more of the three values.",
       {direction,
        min,
        max,
        {"resistance", "ohms", "", "R."},
        {"inductance", "henries", "", "L."},
        {"capacitance", "farads", "", "C."},
        {"connection", "text", "`\"parallel\"`", "Or `\"series\"`."}}},
      {"s_parameters",
       "`[s_parameters]`",
       "",
       {frequencies,
        {"waveform", "table", "one that covers them", "The pulse of the driven port."},
        {"excite", "port numbers", "all", "The ports to drive."}}},
      {"far_field",
       "`[far_field]`",
       "Each axis needs an absorber at one end at least. A pec or pmc wall at the other is an infinite "
       "ground.",
       {frequencies,
        {"theta", "list of angles", "0 to 180 by 5", "From +z."},
        {"phi", "list of angles", "0 to 355 by 5", "From +x towards +y."},
        {"min", "point", "the absorber's face", "The low corner of the box around all that radiates."},
        {"max", "point", "the absorber's face", "Its high corner."},
        {"symmetry", "axes", "none",
         "Axes whose wall is a mirror plane of a larger model, and not a ground, as in `[\"x\"]`."}}},
      {"probe",
       "`[[probe]]`",
       "Interpolates in the finest grid that holds each point.",
       {{"name", "text", "required", "Names the probe in the results."},
        {"field", "`\"Ex\"` to `\"Hz\"`", "required", "The component."},
        {"at", "point", "", "One point."},
        {"from", "point", "", "The first point of a line."},
        {"to", "point", "", "Its last point."},
        {"points", "integer", "", "The number of points on it."},
        {"frequencies", "list", "", "Where to take the spectrum."}}},
      {"field",
       "`[[field]]`",
       "Values at the centres of all cells, in all grids, that a box meets; a flat box is a plane.",
       {{"name", "text", "required", "Names it in the results."},
        {"components", "`\"Ex\"` to `\"Hz\"`, or several", "all of E", "What to record."},
        min,
        max,
        {"frequencies", "list", "", "Where to take spectra."},
        {"every", "integer", "", "Steps between snapshots."}}},
      {"array",
       "`[[array]]`",
       "Places its objects and subgrids once for each row of a CSV file. The columns `x`, `y` and `z` move "
       "the element, and\n"
       "any other column is a name for its formulas. The file may be as a spreadsheet saves it: with a "
       "title, empty rows,\n"
       "semicolons or tabs, decimal commas, and units in the header, as in `x (mm)`. Its objects come after "
       "all `[[object]]`s.",
       {{"table", "path", "required", "The CSV file. It has at least two of `x`, `y` and `z`."},
        {"object", "tables", "", "As `[[object]]`, written `[[array.object]]`."},
        {"subgrid", "tables", "", "As `[[subgrid]]`, written `[[array.subgrid]]`."}}},
      {"checkpoint",
       "`[checkpoint]`",
       "With this table a run also leaves a checkpoint at its end, from which it can be lengthened.",
       {{"every", "steps, or a time", "required", "As in `10000` or `\"30 min\"` of wall-clock time."}}},
      {"range",
       "A range",
       "",
       {{"start", "value", "required", "The first value."},
        {"stop", "value", "required", "The last value."},
        {"points", "integer", "required", "The number of values, evenly spaced."}}},
      {"energy",
       "`[energy]`",
       "",
       {{"every", "integer", "200", "Steps between samples of the stored energy."},
        {"audit", "true or false", "false",
         "Also total the supplied, dissipated and absorbed energy at every step. It slows the run and "
         "doubles the fields' memory."}}},
      {"run",
       "`[run]`",
       "The first of `steps`, `duration` and `decay` to be reached ends the run; give at least one.",
       {{"steps", "integer", "", "Time steps."},
        {"duration", "time", "", "Simulated time."},
        {"decay", "dB", "",
         "Stored energy below its peak, once the sources are off; -60 and 60 mean the same."},
        {"courant", "number", "0.99", "The step over the smallest classical limit of any cell."},
        {"time_step", "time or `\"singular_value\"`", "",
         "In place of `courant`. Above the cell-wise limit it is checked against the singular values; "
         "`\"singular_value\"` takes the longest step that they allow."},
        {"precision", "text", "`\"single\"`", "Or `\"double\"`."}}},
  };
}

const std::vector<Table>& tables() {
  static const std::vector<Table> declared = declare();
  return declared;
}

}  // namespace

const Table& table(const std::string& id) {
  const auto found = std::ranges::find(tables(), id, &Table::id);
  if (found == tables().end()) throw std::logic_error("no table is declared as " + id);
  return *found;
}

std::string reference() {
  std::string page = preamble;
  for (const Table& entry : tables()) {
    page += fmt::format("\n## {}\n\n", entry.heading);
    if (!entry.introduction.empty()) page += entry.introduction + "\n\n";
    page += "| Key | Value | Default | Meaning |\n| --- | --- | --- | --- |\n";
    for (const Key& key : entry.keys) {
      page += fmt::format("| `{}` | {} | {} | {} |\n", key.name, key.value, key.fallback, key.meaning);
    }
  }
  return page;
}

}  // namespace yeenest::schema
