#include <fmt/format.h>

#include "src/base/limits.hpp"
#include "src/base/text_file.hpp"
#include "src/case/sections/sections.hpp"
#include "src/case/toml/sample_table.hpp"

namespace yeenest {
namespace {

using enum WaveformShape;
using Sample = std::array<double, 2>;

Form<WaveformShape> shape_form() {
  return form::choice<WaveformShape>({"gaussian", "gaussian_derivative", "sine", "table"});
}

bool has_bandwidth(const Waveform& waveform) {
  return waveform.shape == gaussian || waveform.shape == gaussian_derivative;
}

Declaration<Waveform> bandwidth_key() {
  Declaration<Waveform> declared =
      key("bandwidth", &Waveform::bandwidth, form::quantity(Quantity::frequency),
          "The Gaussian's half width at half maximum in frequency: tau = sqrt(ln 2) / (pi bandwidth). A "
          "length is that half width in wavelength, around the carrier.")
          .by_default("required for a Gaussian or its derivative");
  declared.read = [](const Section& table, Waveform& waveform) {
    const bool knows_shape = !table.context().mistakes.is_spoiled(joined_key(table.key(), "shape"));
    // A wavelength would get a second message for the mistake in its carrier.
    if (table.context().mistakes.is_spoiled(joined_key(table.key(), "frequency")) && table.has("bandwidth") &&
        table["bandwidth"].wavelength())
      throw InputError(std::vector<Diagnostic>{});
    if (table.has("bandwidth") || (knows_shape && has_bandwidth(waveform)))
      waveform.bandwidth = table["bandwidth"].frequency_width(waveform.frequency);
  };
  declared.checks.emplace_back([](const Waveform& waveform, const Rules& rules) {
    if (has_bandwidth(waveform) && rules.knows(rules.at("shape").key) && !(waveform.bandwidth > 0))
      rules.at("bandwidth").refuse_value(be_positive.text, toml_number(waveform.bandwidth));
  });
  return declared;
}

void read_samples(const Section& table, Waveform& waveform) {
  table.exclusive("samples", {"file"});
  for (const Value& item : table.items("samples")) {
    const std::vector<Value> pair = item.items(2);
    waveform.samples.push_back({pair[0].quantity(Quantity::time), pair[1].number()});
  }
  const std::optional<Value> file = table.find("file");
  if (!file) return;
  const std::filesystem::path path = file->path();
  try {
    waveform.samples = parse_samples(read_text_file(path), path.string());
  } catch (const InputError& error) {
    file->refuse(error.what(), Code{"unreadable_file"});
  }
}

void write_samples(const Waveform& waveform, TableText& text) {
  std::vector<std::string> pairs;
  pairs.reserve(waveform.samples.size());
  for (const auto& [time, value] : waveform.samples)
    pairs.push_back(toml_array({toml_number(time), toml_number(value)}));
  if (!pairs.empty()) text.add("samples", toml_array(pairs));
}

void has_keys_of_its_shape(const Waveform& waveform, const Rules& rules) {
  const auto allow = [&](const char* name, bool is_given, bool belongs) {
    if (!is_given || belongs) return;
    WriteContext context;
    rules.at(name).refuse(fmt::format("does not go with shape = {}; remove it, or choose another `shape`",
                                      shape_form().write(waveform.shape, context)),
                          Code{"conflict"});
  };
  const bool has_carrier = waveform.shape == gaussian || waveform.shape == sine;
  allow("frequency", waveform.frequency != 0, has_carrier);
  allow("phase", waveform.phase != 0, has_carrier);
  allow("bandwidth", waveform.bandwidth != 0, has_bandwidth(waveform));
  allow("ramp", waveform.ramp.has_value(), waveform.shape == sine);
  allow("samples", !waveform.samples.empty(), waveform.shape == table);
  rules.require(waveform.shape != sine || waveform.frequency > 0, "a sine needs a `frequency`",
                Code{"missing_key"});
}

void has_sound_samples(const Waveform& waveform, const Rules& rules) {
  if (waveform.shape != table) return;
  const std::vector<Sample>& samples = waveform.samples;
  rules.require(samples.size() > 1, "a table needs two samples or more, in `samples` or in a `file`",
                Code{"missing_key"});
  if (std::ssize(samples) > limits::list_points)
    rules.refuse(fmt::format("has {} samples or more; the limit is {}", samples.size(), limits::list_points),
                 Code{"over_limit"});
  const double delay = waveform.delay.value_or(0);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const auto& [time, value] = samples[i];
    rules.require(std::isfinite(time) && std::isfinite(value), "its samples must be finite");
    if (i > 0 && time + delay <= samples[i - 1][0] + delay)
      rules.refuse(fmt::format("the times must ascend, and {:g} s follows {:g} s", time, samples[i - 1][0]));
  }
  if (samples.front()[0] + delay < 0)
    rules.refuse(
        fmt::format("the table starts before the run does; give it a `delay` of {} s", -samples.front()[0]));
  rules.require(std::ranges::any_of(samples, [](const Sample& sample) { return sample[1] != 0; }),
                "all its samples are zero");
}

void ends_if_it_must(const Waveform& waveform, const Rules& rules) {
  if (waveform.shape != sine) return;
  const auto exclude = [&](bool is_given, const char* name, const char* remedy) {
    if (is_given)
      rules.at("shape").refuse(fmt::format("a sine never ends, so it cannot go with {}; {}", name, remedy),
                               Code{"conflict"});
  };
  const Case& model = rules.model;
  const char* same_by_pulse = "a pulse gives the steady state at each of its frequencies";
  exclude(model.s_parameters.has_value(), "[s_parameters]", same_by_pulse);
  exclude(model.far_field.has_value(), "[far_field]", same_by_pulse);
  exclude(model.resonances.has_value(), "[resonances]", "they ring after a pulse");
  exclude(model.run.decay || model.run.tolerance, "run.decay or run.tolerance",
          "end the run by `duration` or `steps` alone");
}

}  // namespace

template <>
const Table<Waveform>& table_of() {
  static const Table<Waveform> declared(
      Schema{
          "`waveform`",
          "With t counted from `delay`, a Gaussian is exp(-(t / tau)²), times sin(2 pi frequency t + phase) "
          "where `frequency` is given.\n"
          "Its derivative is scaled to a peak of 1. A sine rises smoothly to sin(2 pi frequency t + phase), "
          "and never ends.\n"
          "A table is straight lines through its samples, and zero before and after them."},
      Released{3},
      {key("shape", &Waveform::shape, shape_form(), "See above."),
       key("frequency", &Waveform::frequency, form::quantity(Quantity::frequency),
           "Of a sine, or of a Gaussian's carrier. Without it a Gaussian has a DC part, and leaves charge "
           "behind.")
           .must(not_be_negative),
       bandwidth_key(),
       key("delay", &Waveform::delay, form::quantity(Quantity::time),
           "The time of the Gaussian's peak, of a sine's start, or of a table's zero.")
           .by_default("5 tau; 0 for a sine or a table")
           .must(not_be_negative),
       key("phase", &Waveform::phase, form::quantity(Quantity::angle),
           "Of the carrier. 90 makes it a cosine, which is stronger at low frequencies and has a DC part."),
       key("ramp", &Waveform::ramp, form::quantity(Quantity::time),
           "The time that a sine takes to rise. A whole number of periods, from 2, leaves no charge behind.")
           .by_default("5 periods")
           .must(be_positive),
       keys(&Waveform::samples,
            {{"samples", "pairs of a time and a number", "",
              R"(Of a table, as `[[0, 0], ["1 ns", 1], ...]`.)"},
             {"file", "path", "",
              "In place of `samples`: a CSV file of those two columns. Its header may give a unit, as in "
              "`time (ns)`."}},
            read_samples, write_samples)},
      {[](const Waveform& waveform, const Rules& rules) {
        has_keys_of_its_shape(waveform, rules);
        has_sound_samples(waveform, rules);
        ends_if_it_must(waveform, rules);
      }});
  return declared;
}

}  // namespace yeenest
