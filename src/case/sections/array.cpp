#include <fmt/format.h>

#include "src/base/notation.hpp"
#include "src/base/text_file.hpp"
#include "src/case/sections/sections.hpp"
#include "src/case/toml/number_table.hpp"

namespace yeenest {
namespace {

const Schema& array_schema() {
  static const Schema schema{
      "`[[array]]`",
      "Places its objects and subgrids once for each row of a CSV file. The columns `x`, `y` and `z` move "
      "the element, and\n"
      "any other column is a name for its formulas. The file may be as a spreadsheet saves it: with a title, "
      "empty rows,\n"
      "semicolons or tabs, decimal commas, and units in the header, as in `x (mm)`. Its objects come after "
      "all `[[object]]`s.",
      {{"table", "path", "required", "The CSV file. It has at least two of `x`, `y` and `z`."},
       {"object", "tables", "", "As `[[object]]`, written `[[array.object]]`."},
       {"subgrid", "tables", "", "As `[[subgrid]]`, written `[[array.subgrid]]`."}}};
  return schema;
}

/// What turns a column into bare numbers of the case.
double scale_of(const NumberTable::Column& column, const Value& file) {
  if (column.unit.empty() || column.unit == "-") return 1;
  for (const Quantity kind : {Quantity::length, Quantity::angle}) {
    try {
      return unit_size(column.unit, kind) / (kind == Quantity::length ? file.context().length_unit : 1);
    } catch (const std::invalid_argument&) {
      continue;
    }
  }
  file.refuse(fmt::format("the unit '{}' of column '{}' is neither a length nor an angle; remove it",
                          printable(column.unit), column.name));
}

void read_array(const Section& array, Case& model) {
  ReadContext& context = array.context();
  const Value file = array["table"];
  if (!array.has("object") && !array.has("subgrid") && context.mistakes.is_sound(array.key()))
    array.refuse("places nothing; add [[array.object]] or [[array.subgrid]]", Code{"missing_key"});
  NumberTable table;
  try {
    table = parse_table(read_text_file(file.path()), file.path().string());
  } catch (const InputError& error) {
    file.refuse(error.what(), Code{"unreadable_file"});
  }
  std::vector<double> scales;
  scales.reserve(table.columns.size());
  for (const NumberTable::Column& column : table.columns) scales.push_back(scale_of(column, file));

  const std::size_t earlier_mistakes = context.mistakes.mistakes().size();
  for (const NumberTable::Row& row : table.rows) {
    Vec3 origin{};
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      const std::string& name = table.columns[i].name;
      context.variables[name] = {row.values[i] * scales[i]};
      if (const auto axis = axis_named(name))
        origin[*axis] = context.variables[name].value * context.length_unit;
    }
    context.row = fmt::format(" (for line {} of {})", row.line, file.text());
    read_subgrids(array, origin, model);
    read_objects(array, origin, model);
    // The later rows would say the same.
    if (context.mistakes.mistakes().size() > earlier_mistakes) return;
  }
}

void read_arrays(const Value& arrays, Case& model) {
  ReadContext& context = arrays.context();
  const Variables parameters = context.variables;
  for (const Value& item : arrays.items()) {
    context.mistakes.attempt([&] { read_array(Section(item, array_schema()), model); });
    context.variables = parameters;
    context.row.clear();
  }
}

}  // namespace

Declaration<Case> array_key() {
  return acting_key<Case>({"array", "tables", "", "Elements placed from a table."}, read_arrays,
                          {&array_schema()});
}

}  // namespace yeenest
