#include <fmt/format.h>

#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

constexpr const char* preamble = R"(# Case reference

`yeenest keys` prints this page from the declarations that the reader checks a case against.

A case file is TOML. Bare lengths are in `length_unit`, bare angles in degrees and other bare numbers in SI.
Any quantity may be a string with its unit: `"6 mil"`, `"35 µm"`, `"10GHz"`, `"5.5 ns"`, `"2 pF"`. A *point* is
three lengths. A *list* of lengths, frequencies or angles is one value, a range `{ start, stop, points }`, or an
array of values and ranges. A frequency may be given as a [wavelength](materials.md#wavelengths), such as `"1550 nm"`.
Keys and keywords may have any letter case; the names you choose are matched
exactly, but for those in formulas. Paths are relative to the case file. Items of an array count from 0 in messages
and in `--set`, which also finds an item by its `name`. A name with a space or a dot may be quoted there, as in
`--set 'material."FR 4.5".permittivity=4.4'`.

)";

}  // namespace

std::string case_reference() {
  std::string page = std::string(preamble) + formula_manual();
  std::vector<const Schema*> schemas = table_of<Case>().schemas();
  schemas.push_back(&range_schema());
  std::set<const Schema*> shown;
  for (const Schema* schema : schemas) {
    if (!shown.insert(schema).second) continue;
    page += fmt::format("\n## {}\n\n", schema->heading);
    if (!schema->introduction.empty()) page += schema->introduction + "\n\n";
    page += "| Key | Value | Default | Meaning |\n| --- | --- | --- | --- |\n";
    for (const KeyText& text : schema->keys)
      page += fmt::format("| `{}` | {} | {} | {} |\n", text.name, text.value, text.fallback, text.meaning);
  }
  return page;
}

}  // namespace yeenest
