#include "src/case/materials/measured_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/base/text_file.hpp"
#include "src/case/toml/material_table.hpp"

namespace yeenest {

const Schema& measured_table_schema() {
  static const Schema schema{
      "`table`",
      "Measured n and k, or permittivity, which is [fitted with poles](materials.md#measured-materials). "
      "`table = \"gold.csv\"` gives the file alone.",
      {{"file", "path", "required", "A CSV file, against wavelength or frequency."},
       {"band", "2 frequencies", "that of the case", "Where the fit must hold."},
       {"tolerance", "number", "`0.005`",
        "The error of the permittivity that will do, as a share of it. Its loss may be ten times as far "
        "off."},
       {"columns", "texts", "the file's header",
        R"-(The headings, as `["wavelength (nm)", "n", "k"]`. `"-"` leaves a column out.)-"},
       {"loss_sign", R"(`"positive"` or `"negative"`)", R"(`"positive"`)",
        "The sign that k or the imaginary part has in the file, where the material absorbs."}}};
  return schema;
}

FrequencyRange read_band(const Value& value) {
  const std::vector<Value> ends = value.items(2);
  const auto [low, high] = std::minmax({ends[0].frequency(), ends[1].frequency()});
  if (!(low > 0)) value.refuse("must be positive at both ends", Code{"out_of_range"});
  return {low, high};
}

double read_fit_tolerance(const Section& table, double fallback) {
  if (!table.has("tolerance")) return fallback;
  const double tolerance = table["tolerance"].number();
  if (tolerance < 1e-6 || tolerance >= 1)
    table["tolerance"].refuse(
        fmt::format("must be from 1e-6 to below 1; 0.01 means 1% (it is {})", tolerance),
        Code{"out_of_range"});
  return tolerance;
}

void read_measured_table(const Value& value, const std::string& name) {
  FittedMaterial fitted{.key = value.key(), .tolerance = 0.005};
  MaterialTableForm form;
  Value file = value;
  if (!value.is_text()) {
    const Section table(value, measured_table_schema());
    file = table["file"];
    if (table.has("band")) fitted.band = read_band(table["band"]);
    fitted.tolerance = read_fit_tolerance(table, fitted.tolerance);
    for (const Value& heading : table.items("columns")) form.columns.push_back(heading.text());
    form.has_negative_loss =
        table.has("loss_sign") && table["loss_sign"].choice({"positive", "negative"}) == 1;
  }
  const std::filesystem::path path = file.path();
  try {
    fitted.table = parse_material_table(read_text_file(path), path.string(), form);
  } catch (const InputError& error) {
    const bool has_gain = error.diagnostics().front().code == "active_medium";
    file.refuse(error.what(), has_gain ? Code{"active_medium"} : Code{"unreadable_file"});
  }
  value.context().origin.fitted_materials[name] = std::move(fitted);
}

}  // namespace yeenest
