#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

/// It goes into file names.
constexpr std::size_t longest_name = 60;

bool are_distinct(const std::vector<FieldComponent>& components) {
  std::set<std::pair<Field, int>> distinct;
  for (const auto& [field, axis] : components) distinct.emplace(field, axis);
  return !distinct.empty() && distinct.size() == components.size();
}

void records_something(const FieldRecording& recording, const Rules& rules) {
  rules.require(recording.every || !recording.frequencies.empty(),
                "records nothing; give `frequencies` or `every`", Code{"missing_key"});
}

}  // namespace

// It is one word in a file, so it has no keys.
template <>
const Table<FieldComponent>& table_of() {
  static const Table<FieldComponent> table(Schema{}, Released{2},
                                           {member(&FieldComponent::field), member(&FieldComponent::axis)});
  return table;
}

template <>
const Table<FieldRecording>& table_of() {
  static const Table<FieldRecording> table(
      Schema{"`[[field]]`",
             "Values at the centres of all cells, in all grids, that a box meets. A flat box is a plane, and "
             "is read where it\n"
             "crosses them, as a probe would be: on a metal sheet, H along it and E across it are means of "
             "both sides."},
      Released{6},
      {record_name_key<FieldRecording>(longest_name),
       key("components", &FieldRecording::components,
           form::several(form::component(), form::component().name + ", or several"), "What to record.",
           std::vector<FieldComponent>{{Field::electric, 0}, {Field::electric, 1}, {Field::electric, 2}})
           .by_default("all of E")
           .must(Condition{are_distinct, "needs one or more components, each once"}),
       corner_keys<FieldRecording>().checked(
           [](const Box& box, const Rules& rules) { rules.require_on_grid(box); }),
       spectrum_key<FieldRecording>(),
       key("every", &FieldRecording::every, form::long_integer(), "Steps between snapshots.")
           .must(be_at_least_1),
       note(&FieldRecording::key)},
      {records_something});
  return table;
}

}  // namespace yeenest
