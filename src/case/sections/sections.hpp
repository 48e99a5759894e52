#pragma once

#include "src/case/keys/common_keys.hpp"

namespace yeenest {

// Each struct of a case has a Table, defined in the file of its section.
// clang-format off
template <> const Table<Case>& table_of();
template <> const Table<Boundary>& table_of();
template <> const Table<Subgrid>& table_of();
template <> const Table<Material>& table_of();
template <> const Table<RandomMaterial>& table_of();
template <> const Table<DrudePole>& table_of();
template <> const Table<LorentzPole>& table_of();
template <> const Table<DebyePole>& table_of();
template <> const Table<Object>& table_of();
template <> const Table<Box>& table_of();
template <> const Table<Sphere>& table_of();
template <> const Table<Cylinder>& table_of();
template <> const Table<Polygon>& table_of();
template <> const Table<Mesh>& table_of();
template <> const Table<MeshSettings>& table_of();
template <> const Table<Waveform>& table_of();
template <> const Table<CurrentSource>& table_of();
template <> const Table<PlaneWave>& table_of();
template <> const Table<Port>& table_of();
template <> const Table<LumpedPart>& table_of();
template <> const Table<SParameterSettings>& table_of();
template <> const Table<FieldLine>& table_of();
template <> const Table<FieldPlane>& table_of();
template <> const Table<FarFieldSettings>& table_of();
template <> const Table<FloquetSettings>& table_of();
template <> const Table<Probe>& table_of();
template <> const Table<ResonanceSettings>& table_of();
template <> const Table<FieldComponent>& table_of();
template <> const Table<FieldRecording>& table_of();
template <> const Table<EnergySettings>& table_of();
template <> const Table<CheckpointSettings>& table_of();
template <> const Table<RunSettings>& table_of();
// clang-format on

// What the top level needs beyond those tables.
Form<std::array<std::vector<double>, 3>> grid_form();
Form<std::map<std::string, Material>> materials_form();
Declaration<Case> format_key();
Declaration<Case> parameters_key();
Declaration<Case> mesh_key();
Declaration<Case> array_key();
Declaration<Case> source_key();

/// These add each table's copies to the case, moved to `origin`.
void read_subgrids(const Section& parent, const Vec3& origin, Case& model);
void read_objects(const Section& parent, const Vec3& origin, Case& model);

/// The displacement of each copy of an item: one, of zero, unless it has `repeat`.
std::vector<Vec3> read_repeat(const Value& item, std::size_t items_so_far);
const Schema& repeat_schema();
inline const KeyText& repeat_text() {
  static const KeyText text{"repeat", "table", "", "Copies; see `repeat`."};
  return text;
}

}  // namespace yeenest
