#include <fmt/format.h>

#include "src/base/limits.hpp"
#include "src/base/vec3.hpp"
#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

void check_ratio(const std::array<int, 3>& ratio, const Rules& rules) {
  if (std::ranges::min(ratio) < 1 || std::ranges::max(ratio) > limits::ratio)
    rules.refuse(
        fmt::format("must be from 1 to the limit of {} (it is [{}])", limits::ratio, fmt::join(ratio, ", ")));
}

void ratio_suits_rule(const Subgrid& subgrid, const Rules& rules) {
  const bool is_odd = std::ranges::all_of(subgrid.ratio, [](int ratio) { return ratio % 2 == 1; });
  rules.at("ratio").require(subgrid.rule != InterfaceRule::averaged || is_odd,
                            R"(the "averaged" interface needs odd ratios; use those, or "conforming")",
                            Code{"conflict"});
}

void check_substeps(const int& substeps, const Rules& rules) {
  if (substeps < 1 || substeps > limits::substeps)
    rules.refuse(fmt::format("must be from 1 to the limit of {} (it is {})", limits::substeps, substeps));
}

void substeps_suit_rule(const Subgrid& subgrid, const Rules& rules) {
  rules.at("substeps")
      .require(
          subgrid.rule != InterfaceRule::averaged || subgrid.substeps.value_or(1) == 1,
          R"(a subgrid with the "averaged" interface takes its parent's step; leave `substeps` out, or use "conforming")",
          Code{"conflict"});
}

}  // namespace

template <>
const Table<Subgrid>& table_of() {
  static const Table<Subgrid> table(
      Schema{"`[[subgrid]]`",
             "A box of the cells of its parent, which is the smallest grid that contains it. A face may lie "
             "on a pec or pmc\n"
             "wall, and the box may span a periodic axis. Other faces keep one parent cell from siblings, "
             "from the parent's\n"
             "interface and from the absorber. Corners off the parent's lines are moved to the nearest, with "
             "a warning."},
      Released{5},
      {name_key<Subgrid>(), corner_keys<Subgrid>().checked(lies_in_grid),
       required_key("ratio", &Subgrid::ratio, form::integers_per_axis(), "Fine cells per parent cell.")
           .checked(check_ratio),
       key("interface", &Subgrid::rule, form::choice<InterfaceRule>({"conforming", "averaged"}),
           "The second is the paper's rule, which needs odd ratios."),
       key("substeps", &Subgrid::substeps, form::integer(),
           "Its steps in each of its parent's, whatever `run.local_steps` says. An `averaged` subgrid takes "
           "1.")
           .by_default("chosen with `run.local_steps`, or else 1")
           .checked(check_substeps)
           .outside_fingerprint(),
       acting_key<Subgrid>(repeat_text(), {}, {&repeat_schema()}), note(&Subgrid::key)},
      {ratio_suits_rule, substeps_suit_rule});
  return table;
}

void read_subgrids(const Section& parent, const Vec3& origin, Case& model) {
  static const Form<Subgrid> table = form::table<Subgrid>();
  for (const Value& item : parent.items("subgrid")) {
    const Subgrid subgrid = table.read(item);
    for (const Vec3& shift : read_repeat(item, model.subgrids.size()))
      model.subgrids.emplace_back(subgrid).box = shifted(subgrid.box, origin + shift);
  }
}

}  // namespace yeenest
