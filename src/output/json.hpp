#pragma once

#include <map>
#include <string>

#include "yeenest/yeenest.hpp"

namespace yeenest {

/// The version of the layout of results.h5 and summary.json.
constexpr std::int64_t results_format = 1;

/// A figure's spread over the ranks.
struct Spread {
  double min = 0;
  double mean = 0;
  double max = 0;
};

/// How the job went, beyond what the API's Summary says.
struct JobFacts {
  int ranks = 1;
  std::map<std::string, Spread> phase_seconds;
  Spread peak_bytes;
  std::map<std::string, std::string> versions;
  std::optional<double> checkpoint_seconds;  ///< of the last that had fields
};

std::string to_json(const Summary& summary, const JobFacts& job);
std::string to_json(const Steering& steering);
std::string to_json(const Figures& figures);

/// From the summary of an earlier job on as many ranks. Any other text gives nothing.
std::optional<double> checkpoint_seconds_in(const std::string& summary, int ranks);

/// These give back every bit, so that ranks can pass figures as text.
Steering steering_from_json(const std::string& text);
Figures figures_from_json(const std::string& text);

}  // namespace yeenest
