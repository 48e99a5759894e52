#include "src/case/keys/form.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/base/notation.hpp"

namespace yeenest {
namespace {

/// One value of a kind, and several.
std::pair<const char*, const char*> names_of(Quantity kind) {
  switch (kind) {
    case Quantity::length:
      return {"length", "lengths"};
    case Quantity::time:
      return {"time", "times"};
    case Quantity::frequency:
      return {"frequency", "frequencies"};
    case Quantity::angle:
      return {"angle", "angles"};
    case Quantity::conductivity:
      return {"conductivity", "conductivities"};
    case Quantity::resistance:
      return {"ohms", "resistances"};
    case Quantity::inductance:
      return {"henries", "inductances"};
    case Quantity::capacitance:
      return {"farads", "capacitances"};
    case Quantity::level:
      return {"dB", "levels"};
    case Quantity::number:
    case Quantity::amplitude:
      break;
  }
  return {"number", "numbers"};
}

std::string written(double value, Quantity kind, const WriteContext& context) {
  return kind == Quantity::length ? toml_length(value, context) : toml_number(value);
}

template <class Values>
std::string written_all(const Values& values, Quantity kind, const WriteContext& context) {
  std::vector<std::string> texts(values.size());
  std::ranges::transform(values, texts.begin(), [&](double value) { return written(value, kind, context); });
  return toml_array(texts);
}

template <class Values>
std::string written_per_axis(const Values& values, Quantity kind, const WriteContext& context) {
  return values[0] == values[1] && values[1] == values[2] ? written(values[0], kind, context)
                                                          : written_all(values, kind, context);
}

void check_axis_number(int axis, const Rules& rules) {
  if (axis < 0 || axis > 2) rules.refuse_value("must be 0, 1 or 2", std::to_string(axis));
}

}  // namespace

namespace form {

Form<std::string> text() {
  return {"text", &Value::text,
          [](const std::string& text, WriteContext& /*context*/) { return toml_string(text); }};
}

Form<bool> flag() {
  return {"true or false", &Value::flag,
          [](bool is_set, WriteContext& /*context*/) { return fmt::to_string(is_set); }};
}

Form<int> integer() {
  return {"integer", &Value::small_integer,
          [](int number, WriteContext& /*context*/) { return std::to_string(number); }};
}

Form<std::int64_t> long_integer() {
  return {"integer", &Value::integer,
          [](std::int64_t number, WriteContext& /*context*/) { return std::to_string(number); }};
}

Form<int> axis() {
  Form<int> form = choice<int>({"x", "y", "z"});
  form.check = check_axis_number;
  return form;
}

Form<double> quantity(Quantity kind) {
  return {names_of(kind).first, [kind](const Value& value) { return value.quantity(kind); },
          [kind](double value, WriteContext& context) { return written(value, kind, context); }};
}

Form<Vec3> vector(Quantity kind) {
  return {fmt::format("3 {}", names_of(kind).second),
          [kind](const Value& value) { return value.vector(kind); },
          [kind](const Vec3& values, WriteContext& context) { return written_all(values, kind, context); }};
}

Form<Vec3> point() { return vector(Quantity::length).named("point"); }

Form<std::vector<Vec3>> points() {
  Form<std::vector<Vec3>> form = several(point(), "one point or several");
  form.read = [read_all = form.read](const Value& value) {
    const std::vector<Value> items = value.items();
    return !items.empty() && items.front().is_list() ? read_all(value) : std::vector{value.point()};
  };
  return form;
}

Form<Vec3> per_axis(Quantity kind) {
  return {
      fmt::format("1 or 3 {}", names_of(kind).second),
      [kind](const Value& value) { return value.per_axis(kind); },
      [kind](const Vec3& values, WriteContext& context) { return written_per_axis(values, kind, context); }};
}

Form<std::array<int, 3>> integers_per_axis() {
  return {"1 or 3 integers", &Value::integers_per_axis,
          [](const std::array<int, 3>& values, WriteContext& context) {
            return written_per_axis(values, Quantity::number, context);
          }};
}

Form<std::array<double, 2>> interval(Quantity kind) {
  const auto read = [kind](const Value& value) {
    const std::vector<Value> ends = value.items(2);
    return std::array{ends[0].quantity(kind), ends[1].quantity(kind)};
  };
  return {"`[low, high]`", read, [kind](const std::array<double, 2>& ends, WriteContext& context) {
            return written_all(ends, kind, context);
          }};
}

Form<std::vector<double>> list(Quantity kind) {
  const auto write = [kind](const std::vector<double>& values, WriteContext& context) {
    if (values.size() < 4 ||
        values != uniform_lines(values.front(), values.back(), static_cast<int>(values.size()) - 1))
      return written_all(values, kind, context);
    return fmt::format("{{ start = {}, stop = {}, points = {} }}", written(values.front(), kind, context),
                       written(values.back(), kind, context), values.size());
  };
  return {fmt::format("list of {}", names_of(kind).second),
          [kind](const Value& value) { return value.list(kind); }, write};
}

Form<FieldComponent> component() {
  const auto read = [](const Value& value) {
    const int index = value.choice({"Ex", "Ey", "Ez", "Hx", "Hy", "Hz"});
    return FieldComponent{Field{index / 3}, index % 3};
  };
  return {R"(`"Ex"` to `"Hz"`)", read,
          [](const FieldComponent& which, WriteContext& /*context*/) {
            return toml_string(component_name(which.field, which.axis));
          },
          [](const FieldComponent& which, const Rules& rules) { check_axis_number(which.axis, rules); }};
}

std::string words_in_manual(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words)
    text += fmt::format("{}`\"{}\"`", text.empty() ? "" : &word == &words.back() ? " or " : ", ", word);
  return text;
}

}  // namespace form

}  // namespace yeenest
