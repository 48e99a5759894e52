#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

/// The figures of a run's ports and patterns; docs/antennas.md defines them. Angles are in degrees. A figure
/// that the results do not determine is left empty, and `notes` says why.
namespace yeenest {

/// Where the input reactance passes through zero.
struct PortResonance {
  double frequency = 0;
  std::string kind;                  ///< "series" if the reactance rises, and "parallel" if it falls
  std::optional<double> resistance;  ///< none if the port accepts no power to speak of
};

struct BestMatch {
  double frequency = 0;
  double reflection_db = 0;
  bool at_end_of_range = false;  ///< so a better one may lie outside it
};

/// Where the reflection is under -10 dB. An edge is missing if the band runs off the range of frequencies.
struct MatchedBand {
  std::optional<double> low;
  std::optional<double> high;
  std::optional<double> fractional_width;
};

struct PortFigures {
  int port = 0;
  std::string name;
  bool active = false;  ///< measured while all ports of an array were driven
  std::vector<PortResonance> resonances;
  std::optional<BestMatch> match;
  std::optional<MatchedBand> band;  ///< the one around the best match
  std::vector<MatchedBand> bands;
  std::vector<std::string> notes;
};

/// Of one pattern at one frequency, at its peak over the whole sphere.
struct PatternFigures {
  std::string group;        ///< in results.h5
  std::optional<int> port;  ///< the one that was driven, if only one was
  bool array = false;
  double frequency = 0;
  double theta = 0;
  double phi = 0;
  std::optional<double> directivity_dbi;
  std::optional<double> gain_dbi;
  std::optional<double> realized_gain_dbi;
  std::optional<double> rcs_dbsm;
  std::optional<double> efficiency;
  double e_plane = 0;  ///< its angle at the peak, measured as `far_field.co_polar` is
  std::optional<double> e_plane_beamwidth;
  std::optional<double> h_plane_beamwidth;
  std::optional<double> side_lobe_level_db;
  std::optional<double> front_to_back_db;
  std::string hand;  ///< "right", "left" or "linear"
  std::optional<double> axial_ratio_db;
  std::vector<std::optional<double>> active_reflection_db;  ///< of each port of an array
  std::vector<std::string> notes;
};

/// The two ports whose patterns are most alike at one frequency.
struct PortCorrelation {
  double frequency = 0;
  std::array<int, 2> ports{};
  double envelope_correlation = 0;
};

struct Figures {
  std::vector<PortFigures> ports;
  std::vector<PatternFigures> patterns;
  std::vector<PortCorrelation> correlations;
  std::vector<std::string> notes;
};

}  // namespace yeenest
