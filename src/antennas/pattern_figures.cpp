#include "src/antennas/pattern_figures.hpp"

#include "src/antennas/lobes.hpp"

namespace yeenest {
namespace {

constexpr double roundest_with_axis = 2;  // a lower axial ratio leaves the major axis to chance
constexpr double least_linear = 10;       // of the axial ratio, which is 20 dB
constexpr double deepest_null = 1e-8;     // of the peak's power; the samples resolve no more

/// The factor keeps a circular field from choosing by its rounding errors.
double co_polar_at(const FarVector& field, double phi, const PatternLayout& layout) {
  return layout.settings.co_polar.value_or(
      std::norm(field.ludwig_3(phi, 90)) > 2 * std::norm(field.ludwig_3(phi, 0)) ? 90 : 0);
}

void add_levels(const FarVector& field, const Pattern& pattern, const PatternLayout& layout,
                PatternFigures& figures) {
  const auto over = [&](double reference) { return power_decibels(intensity_over(field, reference)); };
  if (layout.has_plane_wave) {
    figures.rcs_dbsm = over(pattern.incident_intensity);
    return;
  }
  figures.directivity_dbi = over(pattern.radiated_power);
  if (!layout.has_feed) return;
  figures.gain_dbi = over(pattern.accepted_power);
  figures.realized_gain_dbi = over(pattern.incident_power);
  if (figures.directivity_dbi && figures.gain_dbi)
    figures.efficiency = pattern.radiated_power / pattern.accepted_power;
}

void add_notes(const PatternLayout& layout, bool is_backed_by_ground, PatternFigures& figures) {
  const auto note = [&](bool applies, const char* text) {
    if (applies) figures.notes.emplace_back(text);
  };
  note(!layout.has_plane_wave && !figures.directivity_dbi,
       "no directivity: the radiated power is not positive");
  note(layout.has_feed && !figures.gain_dbi, "no gain: the accepted power is not positive");
  note(!figures.e_plane_beamwidth, "no E-plane beamwidth: the level never falls by 3 dB");
  note(!figures.h_plane_beamwidth, "no H-plane beamwidth: the level never falls by 3 dB");
  note(!figures.side_lobe_level_db, "no side lobe");
  note(!figures.front_to_back_db, is_backed_by_ground ? "no front-to-back ratio: a ground hides the back"
                                                      : "no front-to-back ratio: it is over 80 dB");
  note(!figures.axial_ratio_db, "no axial ratio: it is over 80 dB");
}

}  // namespace

double co_polar_of(const Pattern& pattern, const PatternLayout& layout,
                   const std::optional<PatternFigures>& figures) {
  if (!figures) return layout.settings.co_polar.value_or(0);
  return co_polar_at(pattern.sphere.at(figures->theta, figures->phi), figures->phi, layout);
}

std::optional<PatternFigures> figures_of(const Pattern& pattern, const PatternLayout& layout) {
  const std::optional<Lobes> lobes = find_lobes(pattern.sphere, layout.hidden_sides);
  if (!lobes) return std::nullopt;
  const Peak& peak = lobes->main;
  const Frame frame = frame_at(peak.theta, peak.phi);
  const FarVector field = pattern.sphere.at(peak.theta, peak.phi);
  PatternFigures figures{.theta = peak.theta, .phi = peak.phi};
  add_levels(field, pattern, layout, figures);

  const double axial_ratio = field.axial_ratio();
  const bool is_right = std::abs(field.right_hand()) > std::abs(field.left_hand());
  figures.hand = axial_ratio > least_linear ? "linear" : is_right ? "right" : "left";
  if (axial_ratio * axial_ratio * deepest_null < 1) figures.axial_ratio_db = 20 * std::log10(axial_ratio);

  const double tilt =
      axial_ratio < roundest_with_axis ? co_polar_at(field, peak.phi, layout) - peak.phi : field.tilt();
  const auto beamwidth = [&](double angle) {
    return half_power_beamwidth(
        pattern.sphere, layout.hidden_sides, peak,
        std::cos(angle * degree) * frame.theta + std::sin(angle * degree) * frame.phi);
  };
  figures.e_plane = std::remainder(tilt + peak.phi - 45, 180) + 45;
  figures.e_plane_beamwidth = beamwidth(tilt);
  figures.h_plane_beamwidth = beamwidth(tilt + 90);

  if (lobes->side)
    figures.side_lobe_level_db = power_decibels(std::min(lobes->side->level / peak.level, 1.0));
  const double back = level_towards(pattern.sphere, layout.hidden_sides, -1 * frame.radial);
  if (back > deepest_null * peak.level)
    figures.front_to_back_db = power_decibels(std::max(peak.level / back, 1.0));
  add_notes(layout, is_hidden(layout.hidden_sides, -1 * frame.radial, 0), figures);
  return figures;
}

}  // namespace yeenest
