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
)";

std::vector<Table> declare() {
  const Key name{"name", "text", "", "Names the item in messages and results."};
  const Key repeat{"repeat", "table", "", "Copies on a lattice; see `repeat`."};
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
        {"source", "tables", "", "What drives the fields."},
        {"probe", "tables", "", "Fields against time at points."},
        {"energy", "table", "", "The energy record."},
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
        {"random", "table", "", "Values drawn for each cell; see `random`."}}},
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
       {{"shape", "text", "required", "Selects the keys that follow."},
        {"material", "text", "required", "A material's name."},
        name,
        repeat,
        min,
        max}},
      {"repeat",
       "`repeat`",
       "",
       {{"count", "3 integers", "required", "Copies along each axis, the first included."},
        {"pitch", "point", "required", "The distance between copies along each axis."}}},
      {"current",
       "`[[source]]` with `type = \"current\"`",
       "",
       {{"type", "text", "required", "Selects the keys that follow."},
        {"direction", "`\"x\"`, `\"y\"`, `\"z\"`", "required", "Of the current."},
        {"at", "point", "", "The place of a point source."},
        {"min", "point", "", "The low corner of a line, sheet or volume."},
        {"max", "point", "", "Its high corner."},
        {"amplitude", "number", "1", "A m at a point, A on a line, A/m on a sheet, A/m² in a volume."},
        waveform}},
      {"waveform",
       "`waveform`",
       "exp(-((t - delay) / tau)²), times sin(2 pi frequency (t - delay)) where `frequency` is given.",
       {{"frequency", "frequency", "",
         "The carrier. Without it the pulse has a DC part, and leaves charge behind."},
        {"bandwidth", "frequency", "required",
         "The spectrum's half width at half maximum: tau = sqrt(ln 2) / (pi bandwidth)."},
        {"delay", "time", "5 tau", "The time of the peak."}}},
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
