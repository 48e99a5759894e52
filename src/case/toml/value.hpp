#pragma once

#include <toml++/toml.h>

#include <array>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "src/base/units.hpp"
#include "src/case/toml/case_origin.hpp"
#include "src/case/toml/formula.hpp"
#include "src/case/toml/mistakes.hpp"
#include "src/case/toml/schema.hpp"
#include "yeenest/case.hpp"

namespace yeenest {

/// The keys of a range in a list.
const Schema& range_schema();

/// What all values of one file share.
struct ReadContext {
  Case& model;
  std::filesystem::path folder;
  Mistakes& mistakes;
  CaseOrigin& origin;
  double length_unit = 1;
  Variables variables = {};
  std::set<std::string> used_variables = {};
  std::string row = {};  ///< says in messages which row of a table is being placed
};

/// A value of the case file that knows its key. A conversion that does not fit throws InputError.
class Value {
 public:
  Value(const toml::node& node, std::string key, ReadContext& context);

  const std::string& key() const { return key_; }
  ReadContext& context() const { return *context_; }
  bool is_text() const { return node_->is_string(); }
  bool is_list() const { return node_->is_array(); }
  bool is_table() const { return node_->is_table(); }
  [[noreturn]] void refuse(const std::string& text, Code code = Code{"wrong_value"}) const;

  /// Reaches every report and summary of the case. A key gives each code once, however often it is read.
  void warn(const std::string& text, Code code) const;

  /// Whether it is a formula with a variable in it, and not a word or a quantity of this kind.
  bool uses_variable(Quantity kind) const;

  std::string text() const;
  bool flag() const;
  std::int64_t integer() const;
  int small_integer() const;
  double quantity(Quantity kind) const;
  double number() const { return quantity(Quantity::number); }
  double length() const { return quantity(Quantity::length); }
  double frequency() const { return quantity(Quantity::frequency); }
  double length_or_unit() const;

  /// In metres, if a length stands where a frequency is asked for.
  std::optional<double> wavelength() const;

  /// A difference of frequencies. One of wavelengths is taken around the frequency `centre`, and is refused
  /// if that is 0.
  double frequency_width(double centre) const;

  /// A number, a formula or a quantity of any kind.
  Variable variable() const;

  std::filesystem::path path() const;
  Vec3 vector(Quantity kind) const;
  Vec3 point() const { return vector(Quantity::length); }

  /// One value for all axes, or three.
  Vec3 per_axis(Quantity kind) const;
  std::array<int, 3> integers_per_axis() const;

  /// Values and ranges.
  std::vector<double> list(Quantity kind) const;

  /// The position of the word among `words`.
  int choice(const std::vector<std::string>& words) const;
  int axis() const { return choice({"x", "y", "z"}); }

  /// The elements of an array; any other value is its own only element.
  std::vector<Value> items() const;
  std::vector<Value> items(std::size_t count) const;

  /// The entries of a table whose keys are the user's own names.
  std::vector<std::pair<std::string, Value>> entries() const;

  /// The position among `words` of this table's key `selector`, which says what other keys it has.
  int variant(const std::string& selector, const std::vector<std::string>& words) const;

 private:
  /// Throws std::invalid_argument.
  Variable formula(std::optional<Quantity> kind) const;
  double finite(double value) const;

  const toml::node* node_;
  std::string key_;
  ReadContext* context_;
};

/// The declared keys of a table. Any other is noted as a mistake.
class Section {
 public:
  Section(const Value& table, const Schema& schema);

  const std::string& key() const { return table_.key(); }
  [[noreturn]] void refuse(const std::string& text, Code code) const { table_.refuse(text, code); }
  void warn(const std::string& text, Code code) const { table_.warn(text, code); }
  ReadContext& context() const { return table_.context(); }

  bool has(const std::string& name) const { return values_.contains(name); }
  std::optional<Value> find(const std::string& name) const;
  Value operator[](const std::string& name) const;
  std::vector<Value> items(const std::string& name) const;

  Box box() const { return {(*this)["min"].point(), (*this)["max"].point()}; }

  /// Refuses the table if it has `name` together with any of `others`.
  void exclusive(const std::string& name, const std::vector<std::string>& others) const;

 private:
  Value table_;
  const Schema* schema_;
  std::map<std::string, Value> values_;
};

}  // namespace yeenest
