#include "src/case/fingerprint.hpp"

#include "src/case/sections/sections.hpp"
#include "src/case/wrapped_objects.hpp"

namespace yeenest {
namespace {

template <class... Values>
std::uint64_t hash_of(const Values&... values) {
  Hasher hasher;
  (hasher.add(values), ...);
  return hasher.value();
}

/// Where nothing wraps, it is that of the releases that cut all objects off.
std::uint64_t hash_of_objects(const Case& model) {
  Hasher hasher;
  hasher.add(model.objects);
  for (const auto& [object, shift] : wrapping_of(model).images) hasher.add(std::pair{object, shift});
  return hasher.value();
}

}  // namespace

Fingerprints fingerprints(const Case& model, double time_step, const std::vector<int>& substeps) {
  Hasher precision;
  table_of<RunSettings>().hash_released(model.run, precision);
  Fingerprints parts{{"grid", hash_of(model.lines)},
                     {"boundary", hash_of(model.boundary)},
                     {"subgrids", hash_of(model.subgrids)},
                     {"materials", hash_of(model.materials)},
                     {"objects", hash_of_objects(model)},
                     {"sources", hash_of(model.currents, model.plane_waves)},
                     {"ports and lumped parts", hash_of(model.ports, model.lumped, model.s_parameters)},
                     {"probes", hash_of(model.probes)},
                     {"field records", hash_of(model.fields, model.far_field)},
                     {"energy settings", hash_of(model.energy)},
                     {"precision", precision.value()},
                     {"time step", hash_of(time_step)}};
  if (!substeps.empty()) parts.back() = {"time step or sub-steps", hash_of(time_step, substeps)};
  Hasher later;
  table_of<Case>().hash_added(model, later);
  table_of<RunSettings>().hash_added(model.run, later);
  if (later.value() != Hasher().value()) parts.emplace_back(later_settings, later.value());
  return parts;
}

std::int64_t fingerprint(const Case& model) {
  return std::bit_cast<std::int64_t>(hash_of(fingerprints(model, 0)));
}

std::uint64_t digest(const Case& model) {
  Hasher hasher(Hasher::Scope::everything);
  hasher.add(model);
  return hasher.value();
}

}  // namespace yeenest
