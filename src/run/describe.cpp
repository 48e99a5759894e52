#include "src/run/describe.hpp"

#include "src/base/notation.hpp"
#include "src/base/units.hpp"
#include "src/case/fingerprint.hpp"
#include "src/case/fitted_materials.hpp"
#include "src/case/write_case.hpp"
#include "src/dispersion/fit_errors.hpp"
#include "src/output/names.hpp"
#include "src/run/job_facts.hpp"
#include "src/sources/waveforms.hpp"

namespace yeenest {

namespace {

/// Fitted poles are written out, since a later release may fit others.
void put_case(Hdf5File& file, const Case& model) {
  if (is_as_read(model) && fitted_materials_of(model).empty())
    return file.put_text("/model/case", model.source);
  const WrittenCase written = write_case(model);
  file.put_text("/model/case", written.text);
  if (!model.source.empty()) file.put_text("/model/case_before_edits", model.source);
  for (std::size_t i = 0; i < written.meshes_without_file.size(); ++i) {
    const std::vector<Triangle>& triangles = *written.meshes_without_file[i].triangles;
    file.put("/model/mesh-" + std::to_string(i), {std::ssize(triangles), 3, 3},
             triangles.front().front().data());
  }
}

void put_fits(Hdf5File& file, const Case& model) {
  if (const std::vector<double> fits = packed_fits(model); !fits.empty()) file.put("/model/fits", fits);
  for (const auto& [name, fitted] : fitted_materials_of(model)) {
    if (fitted->table.empty()) continue;
    std::vector<double> frequencies;
    std::vector<std::complex<double>> measured;
    std::vector<std::complex<double>> of_poles;
    for (const auto& [frequency, permittivity] : rows_over(fitted->table, band_to_fit(*fitted, model))) {
      frequencies.push_back(frequency);
      measured.push_back(permittivity);
      of_poles.push_back(permittivity_at(fitted->material, frequency));
    }
    const std::string group = "/model/materials/" + path_part(name);
    file.put(group + "/frequency", frequencies);
    file.put(group + "/measured", measured);
    file.put(group + "/fitted", of_poles);
  }
}

}  // namespace

void put_boxes(Hdf5File& file, const std::string& name, const std::vector<Box>& boxes) {
  std::vector<double> corners;
  for (const Box& box : boxes) {
    for (const Vec3& corner : {box.min, box.max}) corners.insert(corners.end(), corner.begin(), corner.end());
  }
  file.put(name, {std::ssize(boxes), 2, 3}, corners.data());
}

void describe_model(Hdf5File& file, const Plan& plan) {
  const Case& model = plan.model();
  const Hierarchy& hierarchy = plan.scene().hierarchy();
  file.set_attribute("/", "format", results_format);
  for (const auto& [name, text] : library_versions()) file.set_attribute("/", name + "_version", text);
  put_case(file, model);
  put_fits(file, model);
  for (const auto& [key, waveform] : waveforms_of(model)) {
    if (const auto& samples = waveform.samples; !samples.empty())
      file.put("/model/samples/" + key, {std::ssize(samples), 2}, samples.front().data());
  }
  file.put("/model/fingerprint", std::vector{fingerprint(model)});
  file.set_attribute("/model", "length_unit", model.length_unit);
  file.put("/model/length_unit", std::vector{unit_size(model.length_unit, Quantity::length)});
  file.put("/model/time_step", std::vector{plan.time_step()});
  if (const std::vector<int>& counts = plan.substeps().counts(); !counts.empty())
    file.put("/model/substeps", std::vector<std::int64_t>(counts.begin() + 1, counts.end()));
  for (const int a : axes) file.put(std::string("/model/") + axis_name(a), model.lines[a]);

  std::vector<std::string> walls;
  for (const auto& ends : model.boundary.walls) {
    for (const Wall wall : ends) walls.emplace_back(wall_names[static_cast<int>(wall)]);
  }
  file.put_texts("/model/walls", walls);

  std::map<std::string, std::vector<Box>> boxes{
      {"subgrids", {}}, {"ports", {}}, {"lumped", {}}, {"sources", {}}};
  boxes["interior"] = {hierarchy.interior_bounds()};
  for (int index = 1; index < hierarchy.size(); ++index)
    boxes["subgrids"].push_back(hierarchy[index].bounds());
  for (const auto& port : plan.placement().ports) boxes["ports"].push_back(port->box());
  for (const Gap& gap : plan.placement().lumped) boxes["lumped"].push_back(gap.box);
  for (const CurrentSource& source : model.currents) boxes["sources"].push_back(source.box);
  for (const HuygensBox& box : plan.placement().tfsf_boxes) boxes["sources"].push_back(box.bounds(hierarchy));
  for (const auto& [name, list] : boxes) put_boxes(file, "/model/" + name, list);
}

void describe_run(Hdf5File& file, const Plan& plan, const Summary& summary) {
  describe_model(file, plan);
  file.set_attribute("/", "stop_reason", summary.stop_reason);
  file.set_attribute("/", "steps", summary.steps);
}

}  // namespace yeenest
