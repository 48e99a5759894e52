#include "src/monitors/energy_record.hpp"

#include <cmath>

#include "src/scheme/energy/energy_balance.hpp"

namespace yeenest {

void EnergyRecord::add(double time, const std::vector<double>& balance, bool only_closes) {
  if (is_closed_) {
    times_.pop_back();
    entries_.resize(times_.size() * balance.size());
  }
  times_.push_back(time);
  entries_.insert(entries_.end(), balance.begin(), balance.end());
  is_closed_ = only_closes;
  if (!only_closes) peak_ = peak();
}

void EnergyRecord::archive(Archive& archive) {
  std::vector<double> scalars{peak_, is_closed_ ? 1.0 : 0.0, pulse_energy_};
  archive.shared("energy/state", scalars);
  archive.shared("energy/times", times_);
  archive.shared("energy/entries", entries_);
  peak_ = scalars.at(0);
  is_closed_ = scalars.at(1) != 0;
  pulse_energy_ = scalars.size() > 2 ? scalars[2] : 0;
}

double EnergyRecord::stored_at(std::size_t sample) const {
  return entries_[sample * (entries_.size() / times_.size()) + EnergyBalance::stored];
}

std::size_t EnergyRecord::sample_from(double time) const {
  return std::ranges::lower_bound(times_, time) - times_.begin();
}

double EnergyRecord::largest(std::size_t first, std::size_t end) const {
  double most = 0;
  for (std::size_t sample = first; sample < end; ++sample) most = std::max(most, stored_at(sample));
  return most;
}

bool EnergyRecord::has_levelled_off(double sources_end, double shortest_wait) const {
  const double waited = times_.back() - sources_end;
  const std::size_t halfway = sample_from(sources_end + waited / 2);
  // At 0.01 dB in that time, 60 dB would take thousands of times as long again.
  return waited > shortest_wait && halfway + 2 < times_.size() && stored() > 0.998 * stored_at(halfway);
}

void EnergyRecord::write(Hdf5File& file, const std::string& root, const Hierarchy& hierarchy,
                         const Substeps& substeps, bool audit) const {
  const std::size_t width = entries_.size() / times_.size();
  const auto columns = [&](const std::vector<std::size_t>& firsts, std::size_t term) {
    std::vector<double> values;
    for (std::size_t sample = 0; sample < times_.size(); ++sample) {
      for (const std::size_t first : firsts) values.push_back(entries_[sample * width + first + term]);
    }
    return values;
  };
  const std::string group = root + "/energy/";
  file.put(group + "time", times_);
  const std::array totals{"stored", "supplied", "dissipated", "absorbed"};
  for (std::size_t entry = 0; entry < (audit ? totals.size() : 1); ++entry)
    file.put(group + totals[entry], columns({0}, entry));
  if (!audit) return;

  const EnergyBalance layout(hierarchy.size() - 1, substeps.has_links());
  for (const bool is_link : {false, true}) {
    std::vector<std::string> names;
    std::vector<std::size_t> firsts;
    for (int subgrid = 1; subgrid < hierarchy.size(); ++subgrid) {
      if (is_link && !substeps.is_linked(subgrid)) continue;
      names.push_back(hierarchy[subgrid].name);
      firsts.push_back(is_link ? layout.link_index(subgrid, EnergyBalance::from_parent)
                               : EnergyBalance::index(subgrid, EnergyBalance::into_coarse));
    }
    if (names.empty()) continue;
    const std::string parts = group + (is_link ? "links/" : "interfaces/");
    file.put_texts(parts + "name", names);
    const std::array terms{is_link ? "from_parent" : "into_coarse", is_link ? "from_child" : "into_fine",
                           "stored", "dissipated"};
    for (std::size_t term = 0; term < terms.size(); ++term)
      file.put(parts + terms[term], {std::ssize(times_), std::ssize(names)}, columns(firsts, term).data());
  }
}

}  // namespace yeenest
