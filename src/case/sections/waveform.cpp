#include "src/case/sections/sections.hpp"

namespace yeenest {

template <>
const Table<Waveform>& table_of() {
  static const Table<Waveform> table(
      Schema{"`waveform`",
             "exp(-((t - delay) / tau)²), times sin(2 pi frequency (t - delay) + phase) where `frequency` is "
             "given."},
      Released{3},
      {key("frequency", &Waveform::frequency, form::quantity(Quantity::frequency),
           "The carrier. Without it the pulse has a DC part, and leaves charge behind.")
           .must(not_be_negative),
       required_key("bandwidth", &Waveform::bandwidth, form::quantity(Quantity::frequency),
                    "The spectrum's half width at half maximum: tau = sqrt(ln 2) / (pi bandwidth).")
           .must(be_positive),
       key("delay", &Waveform::delay, form::quantity(Quantity::time), "The time of the peak.")
           .by_default("5 tau")
           .must(not_be_negative),
       key("phase", &Waveform::phase, form::quantity(Quantity::angle),
           "Of the carrier. 90 makes it a cosine, which is stronger at low frequencies and has a DC part."),
       note(&Waveform::shape), note(&Waveform::ramp), note(&Waveform::samples)});
  return table;
}

}  // namespace yeenest
