#include "src/output/read_results.hpp"

#include "src/case/fingerprint.hpp"
#include "src/case/fitted_materials.hpp"
#include "src/case/rounded_meshes.hpp"
#include "src/output/hdf5_file.hpp"
#include "src/output/names.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {
namespace {

Hdf5File open_results(const std::filesystem::path& output) {
  return {output / results_name, Hdf5File::Mode::read, Communicator::self()};
}

}  // namespace

bool holds_results_of(const std::filesystem::path& output, const Case& model) {
  Hdf5File file = open_results(output);
  const bool has_fits = file.has("/model/fits");
  if (file.get_text(has_fits ? "/model/case_before_edits" : "/model/case") != model.source) return false;
  const std::vector<std::int64_t> stored = file.get<std::int64_t>("/model/fingerprint");
  if (stored == std::vector{fingerprint(model)}) return true;
  if (has_fits) {
    const std::optional<Case> as_fitted = with_packed_fits(model, file.get<double>("/model/fits"));
    return as_fitted && stored == std::vector{fingerprint(*as_fitted)};
  }
  const std::optional<Case> rounded = with_rounded_meshes(model);
  return rounded && stored == std::vector{fingerprint(*rounded)};
}

std::vector<std::complex<double>> read_active_reflections(const std::filesystem::path& output) {
  Hdf5File file = open_results(output);
  std::vector<std::complex<double>> reflections;
  if (file.has("/array")) reflections = file.get<std::complex<double>>("/array/active_reflection");
  file.close();
  return reflections;
}

std::vector<std::array<double, 2>> read_resonances(const std::filesystem::path& output) {
  Hdf5File file = open_results(output);
  std::vector<std::array<double, 2>> resonances;
  if (file.has("/resonances")) {
    std::ranges::transform(file.get<double>("/resonances/frequency"),
                           file.get<double>("/resonances/amplitude"), std::back_inserter(resonances),
                           [](double frequency, double amplitude) {
                             return std::array{frequency, amplitude};
                           });
  }
  file.close();
  return resonances;
}

ProbeRecord read_probe(const std::filesystem::path& output, const std::string& name) {
  Hdf5File file = open_results(output);
  const std::string group = "/probes/" + path_part(name);
  if (!file.has(group)) file.fail("has no probe named '" + name + "'");
  ProbeRecord record;
  record.points = file.shape(group + "/position").front();
  record.time = file.get<double>(group + "/time");
  record.value = file.get<double>(group + "/value");
  if (file.has(group + "/frequency")) {
    record.frequency = file.get<double>(group + "/frequency");
    record.spectrum = file.get<std::complex<double>>(group + "/spectrum");
  }
  file.close();
  return record;
}

SParameters read_s_parameters(const std::filesystem::path& output) {
  Hdf5File file = open_results(output);
  if (!file.has("/s_parameters")) file.fail("has no S-parameters");
  SParameters parameters{static_cast<std::size_t>(file.shape("/s_parameters/s").back()),
                         file.get<double>("/s_parameters/frequency"),
                         file.get<std::complex<double>>("/s_parameters/s")};
  file.close();
  return parameters;
}

}  // namespace yeenest
