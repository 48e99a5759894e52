#include "src/case/toml/value.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/base/constants.hpp"
#include "src/base/diagnostics.hpp"
#include "src/base/limits.hpp"
#include "src/base/notation.hpp"
#include "src/base/text.hpp"
#include "src/case/toml/formula_units.hpp"

namespace yeenest {
namespace {

bool is_quantity(const std::string& text, Quantity kind) {
  try {
    return std::isfinite(parse_quantity(text, kind));
  } catch (const std::invalid_argument&) {
    return false;
  }
}

std::string complex_refusal(const std::string& text) {
  return fmt::format(
      "'{}' is complex, and a run in the time domain takes real numbers. Give a loss by a material's "
      "`loss_tangent` or poles, a reactance by a [[lumped]] part, and a phase by a `delay`",
      printable(text));
}

/// Whether a formula is a length: it doubles when all lengths in it do. With so small a value it cannot be
/// meant as hertz, and with a frequency in it, it is one that a length scales.
bool gives_length(const std::string& formula, const Variables& variables) {
  Variables doubled = variables;
  for (const std::string& name : names_in(formula)) {
    const auto named = variables.find(name);
    if (named == variables.end()) continue;
    if (named->second.kind == Quantity::frequency) return false;
    if (named->second.kind != Quantity::length) continue;
    if (keyword(formula) == name) return true;
    doubled[name].value = 2 * named->second.value;
  }
  try {
    const double value = evaluate(formula, variables);
    return value != 0 && std::abs(value) < 1e6 && std::abs(evaluate(formula, doubled) / value - 2) < 1e-9;
  } catch (const std::invalid_argument&) {
    return false;
  }
}

/// What other solvers call a key.
std::string in_our_words(const std::string& key) {
  static const std::map<std::string, std::string> ours{
      {"epsilon", "permittivity"}, {"eps", "permittivity"},   {"mu", "permeability"},
      {"mue", "permeability"},     {"sigma", "conductivity"}, {"kappa", "conductivity"}};
  return ours.contains(key) ? ours.at(key) : key;
}

}  // namespace

const Schema& range_schema() {
  static const Schema schema{
      "A range",
      "",
      {{"start", "value", "required", "The first value."},
       {"stop", "value", "required", "The last value."},
       {"points", "integer", "required",
        "The number of values, evenly spaced; in wavelength, if both ends are wavelengths."}}};
  return schema;
}

Value::Value(const toml::node& node, std::string key, ReadContext& context)
    : node_(&node), key_(std::move(key)), context_(&context) {
  // Nodes that an override made have no source.
  const toml::source_region& source = node.source();
  const std::string place = source.path ? fmt::format("{}:{}", *source.path, source.begin.line) : "--set";
  context.model.locations.emplace(key_, place);
}

void Value::refuse(const std::string& text, Code code) const {
  yeenest::refuse(context_->model, code, key_, text + context_->row);
}

void Value::warn(const std::string& text, Code code) const {
  context_->mistakes.warn_once(code, key_, text + context_->row);
}

bool Value::uses_variable(Quantity kind) const {
  return is_text() && !is_quantity(text(), kind) &&
         std::ranges::any_of(names_in(text()),
                             [&](const std::string& name) { return context_->variables.contains(name); });
}

std::string Value::text() const {
  if (!is_text()) refuse("must be text in quotes");
  return node_->as_string()->get();
}

bool Value::flag() const {
  if (is_text()) return choice({"false", "true"}) == 1;
  if (!node_->is_boolean()) refuse("must be true or false");
  return node_->as_boolean()->get();
}

Variable Value::formula(std::optional<Quantity> kind) const {
  std::ranges::copy(names_in(text()),
                    std::inserter(context_->used_variables, context_->used_variables.end()));
  const auto [result, doubt] = evaluate_with_units(text(), context_->variables, kind);
  if (!doubt.empty()) warn(doubt, Code{"doubtful_unit"});
  return result;
}

double Value::finite(double value) const {
  if (!(std::abs(value) < 1e100))
    refuse(fmt::format("must be a finite number below 1e100 (it is {})", value));
  return value;
}

std::optional<double> Value::wavelength() const {
  if (!is_text()) return std::nullopt;
  if (const std::optional<double> written = wavelength_in(text())) return written;
  if (!uses_variable(Quantity::frequency) || !gives_length(text(), context_->variables)) return std::nullopt;
  return length();
}

// |df| = f² |d lambda| / c
double Value::frequency_width(double centre) const {
  const std::optional<double> width = wavelength();
  if (!width) return frequency();
  if (!(centre > 0))
    refuse(
        "is a difference of frequencies, and has no `frequency` around which a length could stand for one; "
        "give it in hertz, as in \"10 THz\"");
  if (*width > c0 / centre / 2)
    refuse(fmt::format(
        "as a length it is a width around the wavelength of {}, and {} is over half of that; give "
        "it in hertz",
        with_prefix(c0 / centre, "m"), with_prefix(*width, "m")));
  return finite(centre * centre * *width / c0);
}

double Value::quantity(Quantity kind) const {
  if (const std::optional<double> metres = kind == Quantity::frequency ? wavelength() : std::nullopt) {
    if (!(*metres > 0)) refuse("is a wavelength, and must be positive", Code{"out_of_range"});
    return finite(c0 / *metres);
  }
  const double bare_unit = kind == Quantity::length ? context_->length_unit : 1;
  double value = 0;
  if (is_text()) {
    try {
      const bool is_formula = looks_like_formula(text(), context_->variables) && !is_quantity(text(), kind);
      value = is_formula ? formula(kind).value * bare_unit : parse_quantity(text(), kind, bare_unit);
    } catch (const std::invalid_argument& error) {
      refuse(parse_complex(text()) ? complex_refusal(text()) : error.what());
    }
  } else if (node_->is_integer()) {
    value = static_cast<double>(node_->as_integer()->get()) * bare_unit;
  } else if (node_->is_floating_point()) {
    value = node_->as_floating_point()->get() * bare_unit;
  } else {
    refuse("must be one number, or a string of a number and its unit");
  }
  return finite(value);
}

Variable Value::variable() const {
  if (!is_text()) return {number()};
  const std::optional<WrittenQuantity> written = split_quantity(text());
  Variable variable;
  if (written && unit_named(written->unit)) {
    variable = one_of(written->unit, context_->length_unit);
    variable.value *= written->number;
  } else if (looks_like_formula(text(), context_->variables) && !is_quantity(text(), Quantity::number)) {
    try {
      variable = formula(std::nullopt);
    } catch (const std::invalid_argument& error) {
      refuse(parse_complex(text()) ? complex_refusal(text()) : error.what());
    }
  } else if (written && is_variable_name(lower_case(written->unit))) {
    refuse(fmt::format("unknown unit '{}'; write it as in mm, mil, deg, GHz or pF, or put * before a name",
                       printable(written->unit)));
  } else {
    variable.value = number();
  }
  finite(variable.value);
  return variable;
}

double Value::length_or_unit() const {
  try {
    return is_text() ? unit_size(text(), Quantity::length) : length();
  } catch (const std::invalid_argument&) {
    return length();
  }
}

std::filesystem::path Value::path() const {
  std::string name = text();
  std::error_code ignored;
  // A case written on Windows may separate folders with backslashes.
  if (!std::filesystem::exists(context_->folder / name, ignored)) std::ranges::replace(name, '\\', '/');
  return context_->folder / name;
}

std::int64_t Value::integer() const {
  const double value = number();
  if (value != std::floor(value) || std::abs(value) > 9e15)
    refuse(fmt::format("must be a whole number up to 9e15 (it is {})", value));
  return static_cast<std::int64_t>(value);
}

int Value::small_integer() const {
  const std::int64_t value = integer();
  if (std::abs(value) > 1'000'000'000)
    refuse(fmt::format("must be a whole number up to 1000000000 (it is {})", value));
  return static_cast<int>(value);
}

std::vector<Value> Value::items() const {
  if (!is_list()) return {*this};
  std::vector<Value> values;
  for (const toml::node& item : *node_->as_array()) {
    values.emplace_back(item, joined_key(key_, std::to_string(values.size())), *context_);
  }
  return values;
}

std::vector<Value> Value::items(std::size_t count) const {
  std::vector<Value> values = items();
  if (values.size() != count) {
    refuse(fmt::format("needs a list of {} values, and has {}{}", count, values.size(),
                       values.size() > count ? "; if there is a decimal comma, write a point" : ""));
  }
  return values;
}

Vec3 Value::vector(Quantity kind) const {
  Vec3 values{};
  std::ranges::transform(items(3), values.begin(), [&](const Value& item) { return item.quantity(kind); });
  return values;
}

Vec3 Value::per_axis(Quantity kind) const {
  if (is_list()) return vector(kind);
  const double value = quantity(kind);
  return {value, value, value};
}

std::array<int, 3> Value::integers_per_axis() const {
  std::array<int, 3> values{};
  std::ranges::transform(is_list() ? items(3) : std::vector(3, *this), values.begin(), &Value::small_integer);
  return values;
}

std::vector<double> Value::list(Quantity kind) const {
  std::vector<double> values;
  const auto is_wavelength = [&](const Value& value) {
    return kind == Quantity::frequency && value.wavelength();
  };
  bool has_wavelengths = false;
  for (const Value& item : items()) {
    if (!item.is_table()) {
      has_wavelengths = has_wavelengths || is_wavelength(item);
      values.push_back(item.quantity(kind));
      continue;
    }
    const Section range(item, range_schema());
    const double start = range["start"].quantity(kind);
    const double stop = range["stop"].quantity(kind);
    const int points = range["points"].small_integer();
    if (points < (start == stop ? 1 : 2))
      range["points"].refuse(fmt::format("must be at least 2, for `start` and `stop` (it is {})", points));
    if (const std::int64_t total = std::ssize(values) + points; total > limits::list_points)
      range["points"].refuse(
          fmt::format("makes a list of {} values; the limit is {}", total, limits::list_points));
    // A range may start where the list has got to.
    const int first = !values.empty() && values.back() == start ? 1 : 0;
    const bool is_even_in_wavelength = is_wavelength(range["start"]) && is_wavelength(range["stop"]);
    has_wavelengths = has_wavelengths || is_wavelength(range["start"]) || is_wavelength(range["stop"]);
    for (int i = first; i < points; ++i) {
      const double share = i / std::max(points - 1.0, 1.0);
      const bool is_end = i == 0 || i + 1 == points;
      values.push_back(is_even_in_wavelength && !is_end ? 1 / std::lerp(1 / start, 1 / stop, share)
                                                        : std::lerp(start, stop, share));
    }
  }
  if (has_wavelengths) {
    std::ranges::sort(values);
    const auto repeated = std::ranges::unique(values, [](double a, double b) { return b - a <= 1e-12 * b; });
    values.erase(repeated.begin(), repeated.end());
  }
  if (values.empty()) refuse("is empty; give at least one value");
  return values;
}

int Value::choice(const std::vector<std::string>& words) const {
  const auto found = std::ranges::find(words, keyword(text()), lower_case);
  if (found == words.end()) {
    refuse(fmt::format(R"(unknown value "{}"{} It is one of {})", printable(text()),
                       suggestion(text(), words, '"'), fmt::join(words, ", ")));
  }
  return static_cast<int>(found - words.begin());
}

std::vector<std::pair<std::string, Value>> Value::entries() const {
  if (!is_table()) refuse("must be one table of keys, as in [table] or { key = value }");
  std::vector<std::pair<std::string, Value>> values;
  for (const auto& [name, node] : *node_->as_table()) {
    values.emplace_back(name.str(), Value(node, joined_key(key_, keyword(name.str())), *context_));
  }
  return values;
}

int Value::variant(const std::string& selector, const std::vector<std::string>& words) const {
  for (const auto& [name, value] : entries()) {
    if (keyword(name) == selector) return value.choice(words);
  }
  refuse(fmt::format("needs the key `{}`, one of {}", selector, fmt::join(words, ", ")), Code{"missing_key"});
}

Section::Section(const Value& table, const Schema& schema) : table_(table), schema_(&schema) {
  std::vector<std::string> known;
  std::ranges::transform(schema.keys, std::back_inserter(known), &KeyText::name);
  if (!table.is_table())
    table.refuse(fmt::format("must be one table, as in [table] or {{ key = value }}; its keys are {}",
                             fmt::join(known, ", ")));
  Mistakes& mistakes = context().mistakes;
  std::vector<std::string> meant;
  for (const auto& entry : table.entries()) {
    const std::string name = keyword(entry.first);
    const Value& value = entry.second;
    mistakes.attempt([&] {
      if (std::ranges::find(known, name) == known.end()) {
        if (const auto nearest = nearest_word(in_our_words(name), known)) meant.push_back(*nearest);
        value.refuse(fmt::format("unknown key{} The keys here are {}",
                                 suggestion(in_our_words(name), known, '`'), fmt::join(known, ", ")),
                     Code{"unknown_key"});
      }
      if (!values_.emplace(name, value).second)
        value.refuse("is given twice, in different letter case; keep one", Code{"conflict"});
    });
  }
  for (const std::string& name : meant) {
    if (!has(name)) mistakes.spoil(joined_key(key(), name));
  }
}

std::optional<Value> Section::find(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  return values_.at(name);
}

Value Section::operator[](const std::string& name) const {
  if (!has(name)) {
    // A misspelling of it has been reported already.
    if (context().mistakes.is_spoiled(joined_key(key(), name))) throw InputError(std::vector<Diagnostic>{});
    const auto declared = std::ranges::find(schema_->keys, name, &KeyText::name);
    refuse(fmt::format("the key `{}` is missing; add it ({}). {}", name, declared->value, declared->meaning),
           Code{"missing_key"});
  }
  return values_.at(name);
}

std::vector<Value> Section::items(const std::string& name) const {
  return has(name) ? values_.at(name).items() : std::vector<Value>{};
}

void Section::exclusive(const std::string& name, const std::vector<std::string>& others) const {
  for (const std::string& other : others) {
    if (has(name) && has(other))
      values_.at(other).refuse(fmt::format("cannot go with `{}`; keep one of them", name), Code{"conflict"});
  }
}

}  // namespace yeenest
