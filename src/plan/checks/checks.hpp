#pragma once

#include "decomposition/partition.hpp"
#include "src/floquet/angle_scan.hpp"
#include "src/grid/huygens_box.hpp"
#include "src/grid/substeps.hpp"
#include "src/plan/checks/inspection.hpp"
#include "src/ports/placed_port.hpp"
#include "src/scheme/absorber/profile.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

// Every check of a meshed model, under the name of its file. Plan runs them all before the first step. Those
// that take an Inspection are collective, and leave their findings there; the others throw InputError.

// subgrids.cpp
/// The grids of a case, if each subgrid can stand where it is.
Hierarchy checked_hierarchy(const Case& model, Diagnostics& found,
                            const std::optional<Vec3>& wavevector = {});

/// Nothing if the case has none, or has not asked for orders that cannot be measured.
std::optional<UnitCell> checked_cell(const Inspection& inspection, const PlacedPorts& ports);
void check_records_at_angle(const Inspection& inspection, const AngleScan& scan);

// interfaces.cpp
void check_interfaces(const Inspection& inspection, const PlacedPorts& ports);

// objects.cpp
void check_objects(const Inspection& inspection);

// fitted_materials.cpp
/// Gives the errors of the fits.
std::vector<MaterialFit> check_fitted_materials(const Inspection& inspection);

// staircase.cpp
void check_staircase(const Inspection& inspection);

// conformal.cpp
/// `own_cells` are the root's cells of this rank.
void check_conformal_metal(const Inspection& inspection, const IndexBox& own_cells);

// ports.cpp
void check_ports_and_parts(const Inspection& inspection, const PlacedPorts& ports,
                           const std::vector<Gap>& parts);

// bloch_walls.cpp
void check_bloch_walls(const Inspection& inspection, const PlacedPorts& ports, const std::vector<Gap>& parts);

// huygens_boxes.cpp
void check_huygens_boxes(const Inspection& inspection, const std::vector<HuygensBox>& tfsf_boxes,
                         const std::optional<HuygensBox>& far_field_box);

// absorber.cpp
void check_absorber(const Inspection& inspection);

// absorber_accuracy.cpp
void check_absorber_accuracy(const Inspection& inspection, const PlacedPorts& ports,
                             const AbsorberProfiles& profiles, double time_step);

// currents.cpp
void check_currents(const Inspection& inspection, const std::vector<CurrentSource>& currents);

// frequencies.cpp
void check_frequencies(const Inspection& inspection, const Report& report);
void check_ring_down(const Inspection& inspection, const Report& report, double sources_end);
/// Of plane waves whose waveforms have no bound on their band. It needs a case with no mistakes.
void check_wave_corners(const Inspection& inspection, const std::vector<HuygensBox>& tfsf_boxes,
                        const Report& report);

// precision.cpp
void check_precision(const Inspection& inspection, const Report& report);

// time_step.cpp
void require_live_cells(const Case& model, double cell_wise_limit);
void require_safe_step(const Case& model, const RegionReport& limiting, double steps_per_root_step);
void require_substep_count(const Case& model, const Hierarchy& hierarchy, const Substeps& substeps);
void check_limiting_region(const Inspection& inspection, const Report& report);
void require_step_count(const Case& model, const std::string& key, double steps);

// resources.cpp
void require_rank_count(const Case& model, const Grid& root, int ranks);
/// On each machine and in each process. Collective, as is the next.
void require_memory(const Case& model, const Communicator& ranks, const Report& report);
void require_room_for_singular_value(const Case& model, const Communicator& ranks, const Grid& grid,
                                     const Partition& partition);
/// Only a warning, for a case is often checked on a smaller machine than it is run on.
void check_memory(const Inspection& inspection, const Report& report);
void check_balance(const Inspection& inspection, const Partition& partition,
                   const std::vector<WorkDensity>& work);
void check_trace_lengths(const Inspection& inspection, const Partition& partition, std::int64_t steps);

}  // namespace yeenest
