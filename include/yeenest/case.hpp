#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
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
enum class MetalMeshing { staircase, conformal };
enum class Absorber { classic, tuned, passive };

struct Boundary {
  std::array<std::array<Wall, 2>, 3> walls{};  ///< [axis][low, high]
  int pml_cells = 8;
  std::array<std::array<std::optional<int>, 2>, 3> wall_cells = {};  ///< in place of `pml_cells` on a wall
  std::optional<Absorber> absorber = {};  ///< none for the default of the case's format
};

struct Subgrid {
  std::string name;
  Box box;
  std::array<int, 3> ratio{1, 1, 1};
  InterfaceRule rule = InterfaceRule::conforming;
  std::string key = "subgrid";
  std::optional<int> substeps = {};  ///< in each step of its parent; none leaves them to `run.local_steps`
};

/// Values drawn for each cell, evenly from [low, high].
struct RandomMaterial {
  std::optional<std::array<double, 2>> permittivity;
  std::optional<std::array<double, 2>> conductivity;
  std::int64_t seed = 0;
};

/// Each pole adds a term to the relative permittivity; time goes as exp(2 pi i f t).
struct DrudePole {
  double plasma_frequency = 0;
  double collision_frequency = 0;
};

struct LorentzPole {
  double strength = 0;
  double frequency = 0;
  double linewidth = 0;
};

struct DebyePole {
  double strength = 0;
  double relaxation_time = 0;
};

struct Material {
  Vec3 permittivity{1, 1, 1};
  Vec3 permeability{1, 1, 1};
  Vec3 conductivity{};
  std::optional<RandomMaterial> random;
  std::vector<DrudePole> drude;
  std::vector<LorentzPole> lorentz;
  std::vector<DebyePole> debye;
  std::optional<double> sheet_resistance = {};  ///< in ohms per square; makes it a film
};

/// A sphere, or an ellipsoid.
struct Sphere {
  Vec3 center{};
  double radius = 0;
  std::optional<Vec3> radii = {};  ///< of an ellipsoid, along x, y and z; `radius` then stays 0
};

/// A cylinder, a cone or a wire.
struct Cylinder {
  Vec3 from{};  ///< the centres of its caps
  Vec3 to{};
  double radius = 0;
  std::optional<double> to_radius = {};         ///< of a cone, whose `radius` is that at `from`
  std::optional<std::vector<Vec3>> bends = {};  ///< of a wire: its points between `from` and `to`, if any
};

struct Polygon {
  std::vector<Vec3> points;  ///< in a plane normal to an axis
  double extrude = 0;        ///< along that axis
};

using Triangle = std::array<Vec3, 3>;

struct Mesh {
  std::shared_ptr<const std::vector<Triangle>> triangles;
};

using Geometry = std::variant<Box, Sphere, Cylinder, Polygon, Mesh>;

struct Object {
  std::string material;  ///< a key of Case::materials, or "vacuum", "pec" or "pmc"
  Geometry shape;
  Vec3 offset{};
  std::string name;
  std::string key = "object";
  Vec3 rotation = {};    ///< in degrees, about x, then y, then z through the origin, and before `offset`
  double thickness = 0;  ///< of a metal sheet, for its loss and its rims; the sheet stays in its plane
  std::optional<bool> wrap = {};  ///< round periodic walls; none for the default of the case's format
};

enum class WaveformShape { gaussian, gaussian_derivative, sine, table };

struct Waveform {
  double frequency = 0;
  double bandwidth = 0;
  std::optional<double> delay;
  double phase = 0;  ///< of the carrier, in degrees
  WaveformShape shape = WaveformShape::gaussian;
  std::optional<double> ramp = {};                  ///< the time that a sine takes to rise
  std::vector<std::array<double, 2>> samples = {};  ///< of a table: time and value
};

struct CurrentSource {
  int direction = 2;
  Box box;  ///< a point, line, sheet or volume
  Waveform waveform;
  double amplitude = 1;
  std::string key = "source";
};

struct PlaneWave {
  Vec3 propagation{};
  Vec3 polarization{};  ///< of E
  Box box;              ///< of the total field
  Waveform waveform;
  double amplitude = 1;
  std::string key = "source";
};

enum class PortType { lumped, plane, wave };

/// Whether E or H is normal to the plane of incidence.
enum class Polarization { te, tm };

struct Port {
  PortType type = PortType::lumped;
  int direction = 2;  ///< of E
  Box box;
  double impedance = 50;  ///< of a lumped port
  int facing = 0;         ///< of a plane or wave port: +1 or -1 along its normal, or 0 to face the model
  std::string name;
  std::string key = "port";
  bool is_reversed = false;    ///< it points against its axis, which changes the sign of V and I
  double reactance = 0;        ///< the imaginary part of a lumped port's reference
  int mode = 1;                ///< of a wave port; 1 is the fundamental
  double reference_shift = 0;  ///< of a wave port's reference plane, the way that it faces
  std::optional<Polarization> polarization = {};  ///< of a plane port, in place of `direction`
};

struct LumpedPart {
  int direction = 2;
  Box box;
  std::optional<double> resistance;
  std::optional<double> inductance;
  std::optional<double> capacitance;
  bool in_series = false;
  std::string key = "lumped";
  std::optional<bool> joined = {};  ///< one current for its whole width; none for the default of the format
};

struct SParameterSettings {
  std::vector<double> frequencies;
  std::optional<Waveform> waveform;
  std::vector<int> excite;                          ///< port numbers, from 1; empty for all
  std::optional<double> touchstone_impedance = {};  ///< to which the Touchstone file is renormalised
  std::vector<double> amplitudes = {};  ///< of the ports' incident waves in an array, one for each port
  std::vector<double> phases = {};      ///< the same, in degrees
  bool together = false;                ///< one pass drives the whole array
};

/// Evenly spaced points outside the far-field box, with both ends.
struct FieldLine {
  std::string name;
  Vec3 from{};
  Vec3 to{};
  int points = 101;
  std::string key = "far_field.line";
};

/// The same on a rectangle that is normal to an axis.
struct FieldPlane {
  std::string name;
  Box box;
  std::array<int, 2> points{51, 51};  ///< along its two axes, in the order x, y, z
  std::string key = "far_field.plane";
};

struct FarFieldSettings {
  std::vector<double> frequencies;
  std::vector<double> theta;  ///< in degrees
  std::vector<double> phi;
  std::optional<Box> box;
  std::array<bool, 3> symmetry{};  ///< whether an axis' pec or pmc wall is a mirror plane, and not a ground
  std::vector<Vec3> points = {};   ///< outside the box, for fields at a finite distance
  std::optional<double> co_polar = {};  ///< the angle of the co-polar E from +x, in degrees
  std::vector<FieldLine> lines = {};
  std::vector<FieldPlane> planes = {};
};

/// The band in which to find the probes' resonances.
struct ResonanceSettings {
  double min = 0;
  double max = 0;
};

/// Makes the periodic walls Bloch walls: a period L further on, the field lags by the phase k · L.
struct FloquetSettings {
  Vec3 wavevector{};                  ///< k, in rad/m
  std::optional<double> theta = {};   ///< in its place, the angle of incidence in degrees
  double phi = 0;                     ///< of the plane of incidence, in degrees
  double tolerance = 0.005;           ///< of S between the wavevectors that are run for an angle
  std::optional<int> most_runs = {};  ///< of those
};

struct Probe {
  std::string name;
  Field field = Field::electric;
  int component = 2;
  std::vector<Vec3> points;
  std::vector<double> frequencies;
  std::string key = "probe";
};

struct FieldComponent {
  Field field = Field::electric;
  int axis = 0;
};

/// Spectra or snapshots on a plane or in a volume.
struct FieldRecording {
  std::string name;
  std::vector<FieldComponent> components;
  Box box;
  std::vector<double> frequencies;
  std::optional<std::int64_t> every;  ///< steps between snapshots
  std::string key = "field";
};

struct CheckpointSettings {
  std::optional<std::int64_t> steps;
  std::optional<double> seconds;  ///< of wall-clock time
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
  std::optional<bool> local_steps = {};  ///< none for the default of the case's format
  std::optional<double> tolerance = {};  ///< the same
};

struct MeshSettings {
  std::optional<MetalMeshing> metal;  ///< none for the default of the case's format
};

/// What read_case() remembers of a case, to tell later whether a program has edited it.
struct CaseOrigin;

struct Case {
  std::array<std::vector<double>, 3> lines;
  Boundary boundary;
  std::vector<Subgrid> subgrids;
  std::map<std::string, Material> materials;
  std::vector<Object> objects;
  std::vector<CurrentSource> currents;
  std::vector<PlaneWave> plane_waves;
  std::vector<Port> ports;
  std::vector<LumpedPart> lumped;
  std::optional<SParameterSettings> s_parameters;
  std::optional<FarFieldSettings> far_field;
  std::vector<Probe> probes;
  std::vector<FieldRecording> fields;
  EnergySettings energy;
  std::optional<CheckpointSettings> checkpoint;
  RunSettings run;

  /// For messages: the unit in which lengths are shown, and "file:line" for each dotted key.
  std::string length_unit = "m";
  std::map<std::string, std::string> locations;

  /// The file's TOML with its overrides applied. It goes into the results, and if the case has been edited
  /// since or was built by a program, so does the case as it ran.
  std::string source;
  std::shared_ptr<const CaseOrigin> origin = {};

  int format = 1;  ///< 1 or 2; it chooses defaults and nothing else
  MeshSettings mesh = {};
  std::optional<ResonanceSettings> resonances = {};
  std::optional<FloquetSettings> floquet = {};
};

/// `mesh.metal`, or else the default of the format: the staircase in 1, and conformal in 2.
MetalMeshing metal_meshing(const Case& model);

/// `run.local_steps`, or else the default of the format: false in 1, and true in 2.
bool has_local_steps(const Case& model);

/// `run.tolerance`, or else the default of the format: none in 1, and in 2 one that follows from `decay`.
std::optional<double> tolerance_of(const Case& model);

/// `boundary.absorber`, or else the default of the format: classic in 1, and tuned in 2.
Absorber absorber_of(const Case& model);

/// The cells of absorber at the low (0) or high (1) end of an axis; 0 if that wall is not pml.
int absorber_cells(const Boundary& boundary, int axis, int side);

/// `s_parameters.waveform`, or else the default of the format. The case must have S-parameters.
Waveform port_waveform(const Case& model);

/// Reads a case file. Each override is "dotted.key=TOML value". Throws InputError.
Case read_case(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});

/// The same for text; `file` names it in messages and anchors its relative paths.
Case parse_case(const std::string& text, const std::filesystem::path& file = "case.toml",
                const std::vector<std::string>& overrides = {});

/// Every key of a case file, in Markdown.
std::string case_reference();

/// The lines of `cells` equal cells.
std::vector<double> uniform_lines(double min, double max, int cells);

}  // namespace yeenest
