#include "src/case/cell/incidence_rules.hpp"

#include <fmt/format.h>

#include "decomposition/index_box.hpp"
#include "src/base/notation.hpp"
#include "src/case/cell/incidence.hpp"

namespace yeenest {
namespace {

void check_angle(const Case& model, const Rules& theta) {
  theta.require(model.s_parameters.has_value(),
                "needs [s_parameters], whose frequencies it is held at; for one run give `wavevector`",
                Code{"missing_key"});
  theta.require(cell_normal(model).has_value(),
                R"(needs "pml" walls along just one axis, from which it is measured)", Code{"conflict"});
  if (angle_of(model) == 0) return;
  for (const int axis : axes) {
    if (azimuth_of(model)[axis] == 0 || model.boundary.walls[axis][0] == Wall::periodic) continue;
    theta.refuse(fmt::format("shifts the phase along {}, whose walls are not periodic; change them, or `phi`",
                             axis_name(axis)),
                 Code{"conflict"});
  }
  theta.require(!model.resonances, "cannot go with [resonances], which belong to one `wavevector`",
                Code{"conflict"});
  theta.require(record_frequencies(model).size() <= 1,
                "lets probes and fields have spectra at one frequency only, since each takes a run of its "
                "own; sweep that frequency",
                Code{"conflict"});
}

}  // namespace

void check_incidence(const Case& model, const Rules& rules) {
  for (const char* part : {"boundary", "floquet", "port", "s_parameters"}) {
    if (!rules.knows(part)) return;
  }
  if (has_angle(model)) check_angle(model, rules.at("floquet.theta"));
  if (!model.s_parameters || !asks_for_orders(model)) return;
  const char* const text = "cannot go with floquet.theta or with TE and TM ports";
  rules.at("s_parameters.together").require(!model.s_parameters->together, text, Code{"conflict"});
  rules.at("far_field").require(!model.far_field, text, Code{"conflict"});
}

}  // namespace yeenest
