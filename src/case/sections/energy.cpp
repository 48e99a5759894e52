#include "src/case/sections/energy.hpp"

#include "src/case/sections/sections.hpp"

namespace yeenest {

template <>
const Table<EnergySettings>& table_of() {
  static const Table<EnergySettings> table(
      Schema{"`[energy]`"}, Released{2},
      {key("every", &EnergySettings::every, form::long_integer(),
           "Steps between samples of the stored energy.")
           .by_default(std::to_string(default_energy_interval) + ", or " +
                       std::to_string(default_energy_interval_with_links) + " with sub-steps")
           .must(be_at_least_1),
       key("audit", &EnergySettings::audit, form::flag(),
           "Also total the supplied, dissipated and absorbed energy at every step. It slows the run and "
           "doubles the fields' memory.")});
  return table;
}

}  // namespace yeenest
