#include <fmt/format.h>

#include "src/case/sections/lumped.hpp"
#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

/// A later format is refused as it is read, since its other keys may mean anything.
Form<int> format_form() {
  static constexpr Condition be_known{
      [](std::int64_t format) { return format == 1 || format == 2; },
      "this release reads format 1 and format 2; a later one needs a later yeenest", Code{"unknown_format"}};
  const auto read = [](const Value& value) {
    if (!be_known.holds(value.integer()))
      value.refuse(fmt::format("{} (it is {})", be_known.text, value.integer()), be_known.code);
    return value.small_integer();
  };
  const auto check = [](int format, const Rules& rules) {
    if (!be_known.holds(format)) rules.refuse_value(be_known.text, std::to_string(format), be_known.code);
  };
  return {"1 or 2", read, form::integer().write, check};
}

/// What a key or the format has chosen, wherever that differs from the choice of format 1.
void hash_defaults(const Case& model, Hasher& hasher) {
  const auto absorbs = [](const auto& walls) { return std::ranges::count(walls, Wall::pml) > 0; };
  if (absorber_of(model) != Absorber::classic && std::ranges::any_of(model.boundary.walls, absorbs))
    hasher.add(absorber_of(model));
  if (model.format >= 2 && model.s_parameters && !model.s_parameters->waveform &&
      !model.s_parameters->frequencies.empty())
    hasher.add(port_waveform(model));
  for (std::size_t index = 0; index < model.lumped.size(); ++index) {
    if (wants_joining(model, model.lumped[index])) hasher.add(index);
  }
}

}  // namespace

Declaration<Case> format_key() {
  Declaration<Case> declared =
      required_key("format", &Case::format, format_form(), "Chooses the defaults; every key works in either.")
          .essential();
  declared.hash = [](const Case& model, Hasher& hasher) {
    hasher.scope() == Hasher::Scope::everything ? hasher.add(model.format) : hash_defaults(model, hasher);
  };
  return declared;
}

}  // namespace yeenest
