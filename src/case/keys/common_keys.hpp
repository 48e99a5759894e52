#pragma once

#include "src/base/text.hpp"
#include "src/case/keys/table.hpp"

namespace yeenest {

// Keys that several tables have.

template <class Owner>
auto name_key() {
  return key("name", &Owner::name, form::text(), "Names the item in messages and results.")
      .outside_fingerprint();
}

/// The name of a record becomes an HDF5 link, which is not empty and holds no zero byte.
template <class Owner>
auto record_name_key(std::size_t most_characters = 200) {
  return required_key("name", &Owner::name, form::text(), "Names it in the results.")
      .checked([most_characters](const std::string& name, const Rules& rules) {
        if (rules.knows(rules.key)) rules.require_name(name, most_characters);
      });
}

template <class Item>
void require_distinct_names(const std::vector<Item>& items, const Rules& rules) {
  std::set<std::string> taken;
  for (const Item& item : items) {
    const Rules name = Rules{rules.model, rules.mistakes, item.key}.at("name");
    if (item.name.empty()) continue;
    rules.mistakes.attempt([&] {
      name.require(taken.insert(item.name).second, "is taken by an earlier item; choose another",
                   Code{"conflict"});
    });
  }
}

template <class Owner>
auto direction_key() {
  return required_key("direction", &Owner::direction, form::axis(), "The axis of the current and of E.");
}

/// The same for what may point against its axis. `is_reversed` is null if that makes no difference.
template <class Owner>
auto signed_direction_key(bool Owner::*is_reversed, const std::string& meaning) {
  const auto read = [=](const Section& table, Owner& owner) {
    const int word = table["direction"].choice({"x", "y", "z", "-x", "-y", "-z", "+x", "+y", "+z"});
    owner.direction = word % 3;
    if (is_reversed != nullptr) owner.*is_reversed = word / 3 == 1;
  };
  const auto write = [=](const Owner& owner, TableText& text) {
    const std::string sign = is_reversed != nullptr && owner.*is_reversed ? "-" : "";
    text.add("direction", toml_string(sign + "xyz"[owner.direction]));
  };
  return keys(&Owner::direction,
              {{"direction", R"(`"x"`, `"y"` or `"z"`, or as `"-z"`)", "required", meaning}}, read, write)
      .checked(form::axis().check);
}

/// A band has one frequency or more.
template <class Owner>
auto band_key() {
  return required_key("frequencies", &Owner::frequencies, form::list(Quantity::frequency),
                      "Where to take the spectra.")
      .must(Condition{
          [](const std::vector<double>& band) { return !band.empty() && std::ranges::min(band) > 0; },
          "must be positive"});
}

template <class Owner>
auto spectrum_key() {
  return key("frequencies", &Owner::frequencies, form::list(Quantity::frequency),
             "Where to take the spectrum, by a running DFT.")
      .must(Condition{
          [](const std::vector<double>& band) { return std::ranges::all_of(band, not_be_negative.holds); },
          not_be_negative.text});
}

inline void write_corners(const Box& box, TableText& text) {
  text.add("min", form::point().write(box.min, text.context));
  text.add("max", form::point().write(box.max, text.context));
}

/// `min` and `max`, in order.
template <class Owner>
auto corner_keys() {
  return keys(
             &Owner::box,
             {{"min", "point", "required", "The low corner."},
              {"max", "point", "required", "The high corner."}},
             [](const Section& table, Owner& owner) { owner.box = table.box(); },
             [](const Owner& owner, TableText& text) { write_corners(owner.box, text); })
      .checked([](const Box& box, const Rules& rules) { rules.require_ordered(box); });
}

inline void lies_in_grid(const Box& box, const Rules& rules) { rules.require_in_grid(box); }

}  // namespace yeenest
