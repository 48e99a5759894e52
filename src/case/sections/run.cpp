#include <cmath>

#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

void read_time_step(const Section& table, RunSettings& run) {
  table.exclusive("time_step", {"courant"});
  const auto step = table.find("time_step");
  if (!step) return;
  if (step->is_text() && !step->uses_variable(Quantity::time) && keyword(step->text()).starts_with('s')) {
    run.singular_value_step = step->choice({"singular_value"}) == 0;
  } else {
    run.time_step = step->quantity(Quantity::time);
  }
}

void write_time_step(const RunSettings& run, TableText& text) {
  if (!run.time_step && !run.singular_value_step) return;
  // A program may have set `courant` too, which then did not count.
  std::erase_if(text.lines, [](const std::string& line) { return line.starts_with("courant "); });
  text.add("time_step", run.time_step ? toml_number(*run.time_step) : toml_string("singular_value"));
}

void has_an_end(const RunSettings& run, const Rules& rules) {
  rules.require(run.steps || run.duration || run.decay || run.tolerance,
                "nothing ends the run; give `steps`, `duration`, `decay` or `tolerance`",
                Code{"missing_key"});
}

}  // namespace

bool has_local_steps(const Case& model) { return model.run.local_steps.value_or(model.format >= 2); }

/// A decay of 60 dB leaves a thousandth of the fields, and a few times that of error in most spectra.
std::optional<double> tolerance_of(const Case& model) {
  if (model.run.tolerance || model.format < 2 || !model.run.decay) return model.run.tolerance;
  return std::clamp(3 * std::pow(10, -std::abs(*model.run.decay) / 20), 1e-3, 2e-2);
}

// The fingerprint has the time steps that result, and not the keys that choose them.
template <>
const Table<RunSettings>& table_of() {
  static const Table<RunSettings> table(
      Schema{"`[run]`",
             "The run ends at `steps`, at `duration`, or when both `decay` and `tolerance` are met; give at "
             "least one."},
      Released{7},
      {key("steps", &RunSettings::steps, form::long_integer(), "Time steps of the root grid.")
           .must(not_be_negative)
           .outside_fingerprint(),
       key("duration", &RunSettings::duration, form::quantity(Quantity::time), "Simulated time.")
           .must(be_positive)
           .outside_fingerprint(),
       key("decay", &RunSettings::decay, form::quantity(Quantity::level),
           "Stored energy below its peak, once the sources are off; -60 and 60 mean the same.")
           .must(Condition{[](double decibels) { return std::abs(decibels) > 0.1; },
                           "is in dB, and not a ratio; -60 is usual, for 1e-6 of the energy"})
           .outside_fingerprint(),
       key("courant", &RunSettings::courant, form::quantity(Quantity::number),
           "The most that a step may be of the limit of any cell that takes it.")
           .must(Condition{
               [](double share) { return share > 0 && share <= 1; },
               R"(must be above 0 and at most 1; for a longer step use time_step = "singular_value")"})
           .outside_fingerprint(),
       keys(&RunSettings::time_step,
            {{"time_step", R"(time or `"singular_value"`)", "",
              "The root grid's, in place of `courant`. Above the cell-wise limit it is checked against the "
              "singular values; "
              R"(`"singular_value"` takes the longest step that they allow.)"}},
            read_time_step, write_time_step)
           .must(be_positive)
           .outside_fingerprint(),
       member(&RunSettings::singular_value_step).outside_fingerprint(),
       key("precision", &RunSettings::precision, form::choice<Precision>({"single", "double"}),
           "Of the fields and their coefficients."),
       key("local_steps", &RunSettings::local_steps, form::flag(),
           "Whether subgrids take sub-steps, chosen for the least work. If not, all grids take the shortest "
           "step.")
           .by_default("`false` in format 1, `true` in format 2")
           .outside_fingerprint(),
       key("tolerance", &RunSettings::tolerance, form::quantity(Quantity::number),
           "The most that a longer run may change an S-parameter, or the share of an impedance, a power or a "
           "spectrum.")
           .by_default("none in format 1; in format 2, 0.003 at a `decay` of -60, and in proportion from "
                       "0.001 to 0.02")
           .must(Condition{[](double share) { return share > 0 && share < 1; },
                           "is a ratio above 0 and below 1, and not in dB; 0.003 is usual"})
           .outside_fingerprint()},
      {has_an_end});
  return table;
}

}  // namespace yeenest
