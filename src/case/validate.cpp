#include "src/case/validate.hpp"

#include "src/case/sections/sections.hpp"

namespace yeenest {

Diagnostics validate(const Case& model) {
  Mistakes mistakes(model);
  table_of<Case>().check(model, {model, mistakes, ""});
  mistakes.throw_mistakes();
  Diagnostics found(model);
  if (model.origin) {
    for (const Diagnostic& warning : model.origin->warnings) found.warn(warning);
  }
  for (const Diagnostic& warning : mistakes.warnings()) found.warn(warning);
  return found;
}

}  // namespace yeenest
