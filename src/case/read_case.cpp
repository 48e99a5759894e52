#include <fmt/format.h>

#include <sstream>

#include "src/base/text_file.hpp"
#include "src/case/fingerprint.hpp"
#include "src/case/fitted_materials.hpp"
#include "src/case/read_together.hpp"
#include "src/case/sections/sections.hpp"
#include "src/case/toml/document.hpp"

namespace yeenest {
namespace {

/// Parameters and materials may have any name, so a slip in an override would otherwise change nothing, in
/// silence.
void refuse_if_unused(const std::string& added_key, const ReadContext& context) {
  const Case& model = context.model;
  const std::string table = lower_case(added_key.substr(0, added_key.find('.')));
  if (added_key.size() == table.size()) return;
  const std::string name = added_key.substr(table.size() + 1);
  std::vector<std::string> used;
  if (table == "parameters" && !context.used_variables.contains(lower_case(name))) {
    for (const auto& [known, value] : context.variables) {
      if (context.used_variables.contains(known)) used.push_back(known);
    }
  } else if (table == "material" && model.materials.contains(name) &&
             std::ranges::count(model.objects, name, &Object::material) == 0) {
    for (const auto& [known, material] : model.materials) {
      if (known != name) used.push_back(known);
    }
  } else {
    return;
  }
  throw input_error(Code{"bad_override"}, fmt::format("--set {}: the case neither has nor uses this name{}",
                                                      printable(added_key), suggestion(name, used, '`')));
}

}  // namespace

Case parse_case(const std::string& text, const std::filesystem::path& file,
                const std::vector<std::string>& overrides) {
  return parse_case(text, file, overrides, std::make_shared<CaseOrigin>());
}

Case parse_case(const std::string& text, const std::filesystem::path& file,
                const std::vector<std::string>& overrides, const std::shared_ptr<CaseOrigin>& origin) {
  const Document document = parse_document(text, file.string(), overrides);
  Case model;
  model.locations[""] = file.string();
  Mistakes mistakes(model);
  ReadContext context{model, file.parent_path(), mistakes, *origin};
  const Table<Case>& table = table_of<Case>();
  table.read(table.section_of(Value(document.table, "", context)), model);
  // validate() gives those of the checks, since a program may edit the case before it runs.
  origin->warnings = mistakes.warnings();
  table.check(model, {model, mistakes, ""});
  mistakes.throw_mistakes();

  // Only now, since a key with a mistake may be the one that uses a name.
  for (const std::string& added : document.added_keys)
    mistakes.attempt([&] { refuse_if_unused(added, context); });
  mistakes.throw_mistakes();

  fit_tables(model, *origin);
  model.source = overrides.empty() ? text : (std::ostringstream() << document.table << '\n').str();
  origin->digest = digest(model);
  model.origin = origin;
  return model;
}

Case read_case(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  return parse_case(read_text_file(file), file, overrides);
}

}  // namespace yeenest
