#include <fmt/format.h>

#include "decomposition/index_box.hpp"
#include "src/base/limits.hpp"
#include "src/base/notation.hpp"
#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

void require_room(const Value& value, double items) {
  if (items > limits::items)
    value.refuse(
        fmt::format("makes {} items; the limit is {}",
                    items < 9e15 ? with_separators(std::llround(items)) : fmt::format("{:.15g}", items),
                    with_separators(limits::items)),
        Code{"over_limit"});
}

std::vector<Vec3> read_lattice(const Section& repeat, std::size_t items_so_far) {
  Index3 count{};
  std::ranges::transform(repeat["count"].items(3), count.begin(), &Value::small_integer);
  const Vec3 pitch = repeat["pitch"].point();
  if (std::ranges::min(count) < 1)
    repeat["count"].refuse("must be at least 1 along each axis", Code{"out_of_range"});
  require_room(repeat["count"], 1.0 * count[0] * count[1] * count[2] + static_cast<double>(items_so_far));
  for (const int axis : axes) {
    if (count[axis] > 1 && pitch[axis] == 0) {
      repeat["pitch"].refuse(
          fmt::format("is zero along {}, where the copies would coincide", axis_name(axis)),
          Code{"out_of_range"});
    }
  }
  std::vector<Vec3> shifts;
  IndexBox{{}, count}.for_each([&](const Index3& i) {
    Vec3& shift = shifts.emplace_back();
    for (const int axis : axes) shift[axis] = i[axis] * pitch[axis];
  });
  return shifts;
}

std::vector<Vec3> read_shifts(const Section& repeat, std::size_t items_so_far) {
  repeat.exclusive("shifts", {"count", "pitch"});
  if (!repeat.has("shifts")) return read_lattice(repeat, items_so_far);
  std::vector<Vec3> shifts = form::points().read(repeat["shifts"]);
  require_room(repeat["shifts"], static_cast<double>(shifts.size() + items_so_far));
  return shifts;
}

}  // namespace

const Schema& repeat_schema() {
  static const Schema schema{
      "`repeat`",
      "Give `count` and `pitch` for a lattice, or `shifts`.",
      {{"count", "3 integers", "", "Copies along each axis, the first included."},
       {"pitch", "point", "", "The distance between copies along each axis."},
       {"shifts", "one point or several", "", "How far each copy is moved. There is no other copy."}}};
  return schema;
}

std::vector<Vec3> read_repeat(const Value& item, std::size_t items_so_far) {
  if (items_so_far >= limits::items)
    item.refuse(fmt::format("makes item {}; the limit is {}",
                            with_separators(static_cast<long long>(items_so_far) + 1),
                            with_separators(limits::items)),
                Code{"over_limit"});
  std::vector<Vec3> shifts(1);
  if (!item.is_table()) return shifts;
  for (const auto& entry : item.entries()) {
    if (keyword(entry.first) != repeat_text().name) continue;
    item.context().mistakes.attempt(
        [&] { shifts = read_shifts(Section(entry.second, repeat_schema()), items_so_far); });
  }
  return shifts;
}

}  // namespace yeenest
