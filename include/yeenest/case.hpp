#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

/// A model and what to record from it, in SI units. docs/case-reference.md describes each value.
/// Axes are numbered 0, 1, 2 for x, y, z. An item's `key`, such as "object.3", names it in messages.
namespace yeenest {

using Vec3 = std::array<double, 3>;

struct Box {
  Vec3 min{};
  Vec3 max{};
};

enum class Wall { pec, pmc, pml, periodic };
enum class InterfaceRule { conforming, averaged };
enum class Precision { float32, float64 };
enum class Field { electric, magnetic };

struct Boundary {
  std::array<std::array<Wall, 2>, 3> walls{};  ///< [axis][low, high]
  int pml_cells = 8;
};

struct Subgrid {
  std::string name;
  Box box;
  std::array<int, 3> ratio{1, 1, 1};
  InterfaceRule rule = InterfaceRule::conforming;
  std::string key = "subgrid";
};

/// Values drawn for each cell, evenly from [low, high].
struct RandomMaterial {
  std::optional<std::array<double, 2>> permittivity;
  std::optional<std::array<double, 2>> conductivity;
  std::int64_t seed = 0;
};

struct Material {
  Vec3 permittivity{1, 1, 1};
  Vec3 permeability{1, 1, 1};
  Vec3 conductivity{};
  std::optional<RandomMaterial> random;
};

struct Object {
  std::string material;  ///< a key of Case::materials, or "vacuum", "pec" or "pmc"
  Box box;
  std::string name;
  std::string key = "object";
};

struct Waveform {
  double frequency = 0;
  double bandwidth = 0;
  std::optional<double> delay;
};

struct CurrentSource {
  int direction = 2;
  Box box;  ///< a point, line, sheet or volume
  Waveform waveform;
  double amplitude = 1;
  std::string key = "source";
};

struct Probe {
  std::string name;
  Field field = Field::electric;
  int component = 2;
  std::vector<Vec3> points;
  std::vector<double> frequencies;
  std::string key = "probe";
};

struct EnergySettings {
  std::optional<std::int64_t> every;
  bool audit = false;
};

struct RunSettings {
  std::optional<std::int64_t> steps;
  std::optional<double> duration;
  std::optional<double> decay;  ///< dB below the peak energy, of either sign
  double courant = 0.99;
  std::optional<double> time_step;
  bool singular_value_step = false;
  Precision precision = Precision::float32;
};

struct Case {
  std::array<std::vector<double>, 3> lines;
  Boundary boundary;
  std::vector<Subgrid> subgrids;
  std::map<std::string, Material> materials;
  std::vector<Object> objects;
  std::vector<CurrentSource> currents;
  std::vector<Probe> probes;
  EnergySettings energy;
  RunSettings run;

  /// For messages: the unit in which lengths are shown, and "file:line" for each dotted key.
  std::string length_unit = "m";
  std::map<std::string, std::string> locations;
};

/// Reads a case file. Each override is "dotted.key=TOML value". Throws InputError.
Case read_case(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});

/// The same for text; `file` names it in messages and anchors its relative paths.
Case parse_case(const std::string& text, const std::filesystem::path& file = "case.toml",
                const std::vector<std::string>& overrides = {});

/// The lines of `cells` equal cells.
std::vector<double> uniform_lines(double min, double max, int cells);

}  // namespace yeenest
