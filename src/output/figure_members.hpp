#pragma once

#include "yeenest/figures.hpp"

/// Each calls visit(name in summary.json, member).
namespace yeenest {

template <class Visit>
void for_each_member(PortResonance& of, Visit visit) {
  visit("frequency", of.frequency);
  visit("kind", of.kind);
  visit("resistance", of.resistance);
}

template <class Visit>
void for_each_member(BestMatch& of, Visit visit) {
  visit("frequency", of.frequency);
  visit("reflection_db", of.reflection_db);
  visit("at_end_of_range", of.at_end_of_range);
}

template <class Visit>
void for_each_member(MatchedBand& of, Visit visit) {
  visit("low", of.low);
  visit("high", of.high);
  visit("fractional_width", of.fractional_width);
}

template <class Visit>
void for_each_member(PortFigures& of, Visit visit) {
  visit("port", of.port);
  visit("name", of.name);
  visit("active", of.active);
  visit("resonances", of.resonances);
  visit("match", of.match);
  visit("band", of.band);
  visit("bands", of.bands);
  visit("notes", of.notes);
}

template <class Visit>
void for_each_member(PatternFigures& of, Visit visit) {
  visit("group", of.group);
  visit("port", of.port);
  visit("array", of.array);
  visit("frequency", of.frequency);
  visit("theta", of.theta);
  visit("phi", of.phi);
  visit("directivity_dbi", of.directivity_dbi);
  visit("gain_dbi", of.gain_dbi);
  visit("realized_gain_dbi", of.realized_gain_dbi);
  visit("rcs_dbsm", of.rcs_dbsm);
  visit("efficiency", of.efficiency);
  visit("e_plane", of.e_plane);
  visit("e_plane_beamwidth", of.e_plane_beamwidth);
  visit("h_plane_beamwidth", of.h_plane_beamwidth);
  visit("side_lobe_level_db", of.side_lobe_level_db);
  visit("front_to_back_db", of.front_to_back_db);
  visit("hand", of.hand);
  visit("axial_ratio_db", of.axial_ratio_db);
  visit("active_reflection_db", of.active_reflection_db);
  visit("notes", of.notes);
}

template <class Visit>
void for_each_member(PortCorrelation& of, Visit visit) {
  visit("frequency", of.frequency);
  visit("ports", of.ports);
  visit("envelope_correlation", of.envelope_correlation);
}

template <class Visit>
void for_each_member(Figures& of, Visit visit) {
  visit("ports", of.ports);
  visit("patterns", of.patterns);
  visit("correlations", of.correlations);
  visit("notes", of.notes);
}

}  // namespace yeenest
