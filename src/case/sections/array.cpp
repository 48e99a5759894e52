#include <fmt/format.h>

#include "decomposition/index_box.hpp"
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
      "any other column is a name for its formulas, in place of a parameter of that name. The file may be as "
      "a spreadsheet\n"
      "saves it: with a title, empty rows, semicolons or tabs, and decimal commas. A unit stands in the "
      "header, as in\n"
      "`x (mm)` or `x/mm`, in the row below it, or in each cell. A column such as `z_mm` is a position too, "
      "unless `x` and\n"
      "`y` are there and a formula names it. A row of totals is left out, and a warning names it and any "
      "column that\n"
      "nothing uses. Its objects come after all `[[object]]`s.",
      {{"table", "path", "required", "The CSV file. It has at least two of `x`, `y` and `z`."},
       {"object", "tables", "", "As `[[object]]`, written `[[array.object]]`."},
       {"subgrid", "tables", "", "As `[[subgrid]]`, written `[[array.subgrid]]`."}}};
  return schema;
}

/// What to say of each column that an array does not use, by its heading.
using UnusedColumns = std::map<std::string, std::string>;

/// The rows of an array's table, as places and names for its items.
class Elements {
 public:
  Elements(const Section& array, NumberTable table)
      : array_(array), context_(array.context()), table_(std::move(table)), parameters_(context_.variables) {
    for (const Heading& column : table_.columns) units_.push_back(one_of(column.unit, context_.length_unit));
    for (const auto& [heading, cause, is_text] : table_.left_out) {
      if (!heading.name.empty() && !(is_text && parameters_.contains(heading.name)))
        context_.variables[heading.name] = {
            .flaw = located(context_.model, Code{"unreadable_file"}, array["table"].key(), cause)};
    }
    find_positions();
  }

  void place(Case& model) {
    const std::size_t earlier_mistakes = context_.mistakes.mistakes().size();
    leave_named_positions_to_formulas();
    for (const NumberTable::Row& row : table_.rows) {
      // The later rows would say the same.
      if (context_.mistakes.mistakes().size() > earlier_mistakes) break;
      place(row, model);
    }
    context_.row.clear();
  }

  UnusedColumns unused_columns() const {
    UnusedColumns unused;
    for (std::size_t i = 0; i < table_.columns.size(); ++i) {
      const auto is_here = [&](const auto& position) { return position && position->column == i; };
      if (const Heading& column = table_.columns[i];
          !used_.contains(column.name) && std::ranges::none_of(positions_, is_here))
        unused[column.text] = nearest_name(column);
    }
    for (const auto& [heading, cause, is_text] : table_.left_out) {
      if (heading.name.empty() || is_missing_position(heading)) {
        unused[heading.text] = fmt::format(" ({})", cause);
      } else if (used_.contains(heading.name) && parameters_.contains(heading.name)) {
        unused[heading.text] =
            fmt::format(" (the parameter `{}` applies in its place, because of {})", heading.name, cause);
      } else {
        unused[heading.text] = nearest_name(heading);
      }
    }
    return unused;
  }

 private:
  struct Position {
    std::size_t column;
    double scale;     // to the case's length unit
    bool is_in_name;  // as in z_mm
  };

  std::ptrdiff_t count_positions(bool is_in_name) const {
    return std::ranges::count_if(
        positions_, [&](const auto& position) { return position && position->is_in_name == is_in_name; });
  }

  bool is_missing_position(const Heading& column) const {
    const auto named = column.position_in_name();
    return named && !positions_[named->axis];
  }

  void find_positions() {
    for (std::size_t i = 0; i < table_.columns.size(); ++i) {
      const Heading& column = table_.columns[i];
      if (const auto axis = column.axis()) {
        positions_[*axis] = Position{i, units_[i].value, false};
        if (units_[i].kind == Quantity::angle)
          array_["table"].warn(fmt::format("column '{}' has angles, but it also moves each element by that "
                                           "many of `length_unit`; give it another name",
                                           printable(column.text)),
                               Code{"doubtful_unit"});
      } else if (const auto named = column.position_in_name(); named && !positions_[named->axis]) {
        positions_[named->axis] = Position{i, one_of(named->unit, context_.length_unit).value, true};
      }
    }
    for (const NumberTable::LeftOut& column : table_.left_out) {
      if (is_missing_position(column.heading) && (!column.is_text || count_positions(false) < 2))
        array_["table"].refuse(column.cause, Code{"unreadable_file"});
    }
  }

  /// Where formulas put an item at `z_mm`, the column must not move it a second time. Only reading shows
  /// that.
  void leave_named_positions_to_formulas() {
    if (count_positions(true) == 0 || count_positions(false) < 2) return;
    Case trial;
    place(table_.rows.front(), trial);
    for (std::optional<Position>& position : positions_) {
      if (position && position->is_in_name && used_.contains(table_.columns[position->column].name))
        position.reset();
    }
  }

  void place(const NumberTable::Row& row, Case& model) {
    for (std::size_t i = 0; i < table_.columns.size(); ++i)
      (context_.variables[table_.columns[i].name] = units_[i]).value *= row.values[i];
    Vec3 origin{};
    for (const int axis : axes) {
      if (!positions_[axis]) continue;
      const double place = row.values[positions_[axis]->column] * positions_[axis]->scale;
      origin[axis] = place * context_.length_unit;
      if (const std::string name{axis_name(axis)};
          positions_[axis]->is_in_name && !parameters_.contains(name))
        context_.variables[name] = {place};
    }
    context_.row = fmt::format(" (for line {} of {})", row.line, array_["table"].text());
    // What other tables of the case use says nothing about these columns.
    std::swap(used_, context_.used_variables);
    read_subgrids(array_, origin, model);
    read_objects(array_, origin, model);
    std::swap(used_, context_.used_variables);
    context_.used_variables.insert(used_.begin(), used_.end());
  }

  /// Among the names that a column could have stood for.
  std::string nearest_name(const Heading& column) const {
    std::vector<std::string> known;
    for (const auto& [name, value] : parameters_) {
      if (name != column.name && used_.contains(name)) known.push_back(name);
    }
    std::optional<std::string> nearest = nearest_word(column.name, known);
    std::string words = column.name;
    std::ranges::replace(words, '_', ' ');
    for (const std::string& word : names_in(words)) {
      if (const auto axis = axis_named(word); axis && !positions_[*axis] && !nearest) nearest = word;
    }
    return nearest ? fmt::format(" (did you mean `{}`?)", *nearest) : "";
  }

  const Section& array_;
  ReadContext& context_;
  NumberTable table_;
  Variables parameters_;
  std::vector<Variable> units_;  // 1 in each column
  std::array<std::optional<Position>, 3> positions_;
  std::set<std::string> used_;  // by the formulas of its items
};

UnusedColumns read_array(const Section& array, Case& model) {
  const Value file = array["table"];
  if (!array.has("object") && !array.has("subgrid") && array.context().mistakes.is_sound(array.key()))
    array.refuse("places nothing; add [[array.object]] or [[array.subgrid]]", Code{"missing_key"});
  NumberTable table;
  try {
    table = parse_table(read_text_file(file.path()), file.path().string());
  } catch (const InputError& error) {
    file.refuse(error.what(), Code{"unreadable_file"});
  }
  if (!table.totals.empty())
    file.warn(fmt::format("in {}, {}", printable(file.text()), table.totals), Code{"total_row"});
  Elements elements(array, std::move(table));
  elements.place(model);
  return elements.unused_columns();
}

void warn_of_unused(const Value& file, const UnusedColumns& columns) {
  constexpr std::size_t most_shown = 20;
  std::vector<std::string> texts;
  for (const auto& [heading, remark] : columns)
    texts.push_back(fmt::format("'{}'{}", printable(heading), remark));
  // Those with a remark are the likely slips.
  std::ranges::stable_partition(texts, [](const std::string& text) { return text.ends_with(')'); });
  if (texts.size() > most_shown) {
    texts.resize(most_shown);
    texts.push_back(fmt::format("and {} more", columns.size() - most_shown));
  }
  if (!texts.empty())
    file.warn(fmt::format("nothing uses {} of {}: {}", texts.size() > 1 ? "these columns" : "this column",
                          printable(file.text()), fmt::join(texts, ", ")),
              Code{"unused_column"});
}

void read_arrays(const Value& arrays, Case& model) {
  ReadContext& context = arrays.context();
  const Variables parameters = context.variables;
  // Several arrays may share a table, and each use some of its columns.
  std::map<std::filesystem::path, std::pair<Value, UnusedColumns>> tables;
  for (const Value& item : arrays.items()) {
    context.mistakes.attempt([&] {
      const Section array(item, array_schema());
      const UnusedColumns unused = read_array(array, model);
      const Value file = array["table"];
      UnusedColumns& by_all =
          tables.try_emplace(file.path().lexically_normal(), file, unused).first->second.second;
      std::erase_if(by_all, [&](const auto& column) { return !unused.contains(column.first); });
    });
    context.variables = parameters;
    context.row.clear();
  }
  for (const auto& [path, table] : tables) warn_of_unused(table.first, table.second);
}

}  // namespace

Declaration<Case> array_key() {
  return acting_key<Case>({"array", "tables", "", "Elements placed from a table."}, read_arrays,
                          {&array_schema()});
}

}  // namespace yeenest
