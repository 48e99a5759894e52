#pragma once

#include "src/case/keys/form.hpp"
#include "src/case/keys/hasher.hpp"

namespace yeenest {

/// All that is declared about one member of a struct of the case. Most have one key; a box has two.
template <class Owner>
struct Declaration {
  std::vector<KeyText> keys;
  std::vector<const Schema*> schemas;  ///< of the tables within them
  std::function<void(const Section&, Owner&)> read;
  std::function<void(const Owner&, TableText&)> write;
  std::vector<std::function<void(const Owner&, const Rules&)>> checks;  ///< with the rules of the whole table
  std::function<void(const Owner&, Hasher&)> hash;

  std::optional<std::ptrdiff_t>
      offset;                     ///< of the member in its struct; none for keys that only act on others
  std::optional<int> variant;     ///< the only kind of the table that has these keys
  bool may_change = false;        ///< at a restart
  bool is_essential = false;      ///< nothing after it can be read without it
  bool has_file_default = false;  ///< other than its member's own
};

/// A check of a value, and what is said if it fails.
template <class Test>
struct Condition {
  Test holds;
  const char* text;
  Code code = Code{"out_of_range"};
};
template <class Test, class... Rest>
Condition(Test, Rest...) -> Condition<Test>;

inline constexpr Condition be_positive{[](auto value) { return value > 0; }, "must be positive"};
inline constexpr Condition not_be_negative{[](auto value) { return value >= 0; }, "cannot be negative"};
inline constexpr Condition be_at_least_1{[](auto value) { return value >= 1; }, "must be at least 1"};

/// A member's value; null for an optional that has none.
template <class Member>
const Member* held_by(const Member& member) {
  return &member;
}
template <class Held>
const Held* held_by(const std::optional<Held>& member) {
  return member ? &*member : nullptr;
}

template <class Owner, class Member>
std::ptrdiff_t offset_of(Member Owner::*member) {
  static const Owner blank{};  // GCC 12 takes one on the stack for uninitialised
  return reinterpret_cast<const char*>(&(blank.*member)) - reinterpret_cast<const char*>(&blank);
}

/// Builds a Declaration. Unless it says otherwise, the member is part of the fingerprint.
template <class Owner, class Member>
class Key : public Declaration<Owner> {
 public:
  using Held = std::remove_cvref_t<decltype(*held_by(std::declval<Member>()))>;

  explicit Key(Member Owner::*member) : member_(member) {
    this->offset = offset_of(member);
    this->hash = [member](const Owner& owner, Hasher& hasher) { hasher.add(owner.*member); };
    if constexpr (std::is_arithmetic_v<Held>)
      show = [](Held held, WriteContext& /*context*/) { return toml_number(static_cast<double>(held)); };
  }

  std::function<std::string(const Held&, WriteContext&)> show;  ///< the value, in a refusal

  /// Checks the value where there is one, with the rules of its key; or of its table, if it has several keys.
  Key&& checked(std::function<void(const Held&, const Rules&)> check) && {
    const std::string name = this->keys.size() == 1 ? this->keys.front().name : "";
    this->checks.emplace_back(
        [member = member_, name, check = std::move(check)](const Owner& owner, const Rules& rules) {
          if (const Held* held = held_by(owner.*member)) check(*held, name.empty() ? rules : rules.at(name));
        });
    return std::move(*this);
  }

  template <class Test>
  Key&& must(const Condition<Test>& condition) && {
    return std::move(*this).checked([condition, show = show](const Held& held, const Rules& rules) {
      if (!rules.knows(rules.key) || condition.holds(held)) return;
      WriteContext context{unit_size(rules.model.length_unit, Quantity::length)};
      rules.refuse_value(condition.text, show ? show(held, context) : "", condition.code);
    });
  }

  /// A restart may change it, for the fields and the records do not depend on it.
  Key&& outside_fingerprint() && {
    this->may_change = true;
    return std::move(*this);
  }

  template <class Kind>
  Key&& only_for(Kind kind) && {
    this->variant = static_cast<int>(kind);
    return std::move(*this);
  }

  Key&& essential() && {
    this->is_essential = true;
    return std::move(*this);
  }

  /// For the manual, where the code that uses an empty optional chooses the value.
  Key&& by_default(const std::string& text) && {
    this->keys.front().fallback = text;
    return std::move(*this);
  }

 private:
  Member Owner::*member_;
};

/// A member that the keys of another one set.
template <class Owner, class Member>
Key<Owner, Member> member(Member Owner::*pointer) {
  return Key(pointer);
}

/// A member that keys make in a way of their own.
template <class Owner, class Member>
Key<Owner, Member> keys(Member Owner::*pointer, const std::vector<KeyText>& texts,
                        decltype(Declaration<Owner>::read) read, decltype(Declaration<Owner>::write) write,
                        const std::vector<const Schema*>& schemas = {}) {
  Key declared(pointer);
  declared.keys = texts;
  declared.schemas = schemas;
  declared.read = std::move(read);
  declared.write = std::move(write);
  return declared;
}

/// A key that a file must have.
template <class Owner, class Member, class Held>
Key<Owner, Member> required_key(const std::string& name, Member Owner::*pointer, const Form<Held>& form,
                                const std::string& meaning) {
  auto declared = keys(
      pointer, {{name, form.name, "required", meaning}},
      [=](const Section& table, Owner& owner) { owner.*pointer = form.read(table[name]); },
      [=](const Owner& owner, TableText& text) {
        if (const Held* held = held_by(owner.*pointer)) text.add(name, form.write(*held, text.context));
      },
      form.schemas);
  declared.show = form.write;
  if (form.check) return std::move(declared).checked(form.check);
  return declared;
}

/// A key that may be left out. Its default is the member's own, unless a file is given another.
template <class Owner, class Member, class Held>
Key<Owner, Member> key(const std::string& name, Member Owner::*pointer, const Form<Held>& form,
                       const std::string& meaning,
                       const std::type_identity_t<std::optional<Held>>& file_default = std::nullopt) {
  Key<Owner, Member> declared = required_key(name, pointer, form, meaning);
  const std::optional<Held> fallback = file_default ? file_default : std::optional<Held>(Owner{}.*pointer);
  declared.has_file_default = file_default.has_value();
  WriteContext in_metres;
  const std::string shown = fallback ? form.write(*fallback, in_metres) : "";
  const bool is_nothing = shown.empty() || shown == "[]" || shown == "{}" || shown == R"("")";
  declared.keys.front().fallback = is_nothing ? "" : "`" + shown + "`";
  declared.read = [=](const Section& table, Owner& owner) {
    if (file_default) owner.*pointer = *file_default;
    if (table.has(name)) owner.*pointer = form.read(table[name]);
  };
  declared.write = [=](const Owner& owner, TableText& text) {
    const Held* held = held_by(owner.*pointer);
    if (held == nullptr) return;
    const std::string written = form.write(*held, text.context);
    if (!fallback || written != form.write(*fallback, text.context)) text.add(name, written);
  };
  return declared;
}

/// A key with no member of its own, which acts on others or on how they are read.
template <class Owner>
Declaration<Owner> acting_key(const KeyText& text, const std::function<void(const Value&, Owner&)>& act = {},
                              const std::vector<const Schema*>& schemas = {}) {
  const auto read = [text, act](const Section& table, Owner& owner) {
    if (act && (table.has(text.name) || text.fallback == "required")) act(table[text.name], owner);
  };
  return {.keys = {text}, .schemas = schemas, .read = read};
}

/// A member that says where a case came from, and is no part of the model.
template <class Owner, class Member>
Declaration<Owner> note(Member Owner::*pointer) {
  return {.offset = offset_of(pointer), .may_change = true};
}

}  // namespace yeenest
