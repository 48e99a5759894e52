#pragma once

#include "src/base/notation.hpp"
#include "src/grid/substeps.hpp"
#include "src/output/output_folder.hpp"
#include "src/scheme/storage/domain.hpp"

namespace yeenest {

/// What the monitors of a [[field]] share. `stem` starts the names of their files.
struct FieldContext {
  const Domain& domain;
  const FieldRecording& recording;
  const OutputFolder& folder;
  std::string stem;
  double time_step = 0;  ///< of the root
  const Substeps& substeps;
  bool packs_subgrids = false;  ///< see ViewLayout

  /// Whether a component in a grid is not at the time that the results give it, after a step of the root.
  bool is_late(std::size_t component, int grid) const {
    return recording.components[component].field == Field::magnetic && substeps.per_root_step(grid) > 1;
  }

  /// Each component's name with each suffix.
  std::vector<std::string> array_names(const std::vector<std::string>& suffixes) const {
    std::vector<std::string> names;
    for (const auto& [field, axis] : recording.components) {
      for (const std::string& suffix : suffixes) names.push_back(component_name(field, axis) + suffix);
    }
    return names;
  }
};

}  // namespace yeenest
