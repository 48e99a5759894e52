#include "src/modes/mode_search.hpp"

#include <utility>

#include "src/base/vec3.hpp"
#include "src/modes/degeneracy.hpp"

namespace yeenest {
namespace {

/// Beyond the ports' own, so many get a match. The rest meet only the resistive sheet.
constexpr int most_modes = 12;

/// Shares of a mode: one that changes less over the band is constant, and the polynomial may miss by as much.
constexpr double least_change = 1e-4;
constexpr double largest_misfit = 2e-3;
constexpr int most_intervals = 16;

class ModeSearch {
 public:
  ModeSearch(const CrossSection& section, const Conductors& conductors, const Band& band,
             const std::vector<int>& numbers)
      : section_(section), conductors_(conductors), numbers_(numbers), top_(2 * pi * band.high) {
    // Below this the window is so small a part of a wavelength that its modes are static.
    const Box& box = section.aperture->box;
    static_ = 0.02 / (norm(box.max - box.min) * std::sqrt(most_slowness_squared(section, top_)));
    // The time step lowers omega by a little.
    lowest_ = std::pow(std::max(0.97 * 2 * pi * band.low, static_), 2);
    highest_ = std::max(top_ * top_, 1.05 * lowest_);
    set_.samples = {sample(1, 2)};
  }

  ModeSet find() {
    number_modes();
    follow_band();
    return std::move(set_);
  }

 private:
  /// The voltages and currents of the ports' modes, a column each.
  using Shapes = std::array<Eigen::MatrixXd, 2>;

  /// Chebyshev's points, which include those for half as many intervals.
  double sample(int index, int intervals) const {
    return std::lerp(lowest_, highest_, (1 - std::cos(pi * index / intervals)) / 2);
  }

  bool has_port(int number) const { return std::ranges::count(numbers_, number) > 0; }

  /// How much of some modes lies in those that remain at zero frequency.
  static double static_share(const std::vector<Cluster>& statics, const Eigen::MatrixXd& voltages,
                             const Eigen::MatrixXd& currents) {
    double share = 0;
    for (const Cluster& line : statics)
      share +=
          ((line.currents.transpose() * voltages).array() * (line.voltages.transpose() * currents).array())
              .sum();
    return share;
  }

  /// Whether a mode that has this beta² in the band's middle can carry power along the line at its top. In an
  /// open window the modes that no dielectric holds belong to the frame.
  bool may_travel(double beta_squared) const {
    const double middle = set_.samples.front();
    const double most = most_slowness_squared(section_, top_);
    return conductors_.is_open ? beta_squared > middle * least_slowness_squared(section_, top_)
                               : beta_squared + (highest_ - middle) * most > 0;
  }

  void number_modes() {
    const int lines = static_cast<int>(conductors_.signals.size());
    std::vector<Cluster> statics;
    if (lines > 0) statics = find_clusters(section_, static_, lines);
    std::erase_if(statics, [](const Cluster& cluster) { return cluster.beta_squared <= 0; });
    const double omega = std::sqrt(set_.samples.front());
    const int needed = std::max(std::ranges::max(numbers_), lines);
    std::vector<Cluster> clusters;
    for (count_ = needed + 1;; count_ *= 2) {
      clusters = find_clusters(section_, omega, count_);
      double share = 0;
      for (const Cluster& cluster : clusters)
        share += static_share(statics, cluster.voltages, cluster.currents);
      const bool is_enough = !may_travel(clusters.back().beta_squared) && share > lines - 0.5;
      if (is_enough || count_ >= section_.size() || count_ > needed + most_modes) break;
    }
    set_.has_all_travelling = !may_travel(clusters.back().beta_squared) || count_ >= section_.size();
    choose(split(clusters, statics, omega), clusters);
  }

  /// All modes of the clusters, in the order of their numbers.
  std::vector<Mode> split(std::vector<Cluster>& clusters, const std::vector<Cluster>& statics,
                          double omega) const {
    std::vector<Mode> modes;
    std::vector<std::pair<double, std::size_t>> shares;
    for (int index = 0; Cluster & cluster : clusters) {
      separate(cluster, section_, conductors_, omega,
               static_share(statics, cluster.voltages, cluster.currents) > 0.3);
      for (Eigen::Index m = 0; m < cluster.size(); ++m) {
        shares.emplace_back(static_share(statics, cluster.voltages.col(m), cluster.currents.col(m)),
                            modes.size());
        modes.push_back(
            {.cluster = index, .voltages = cluster.voltages.col(m), .currents = cluster.currents.col(m)});
      }
      ++index;
    }
    std::ranges::sort(shares, std::greater{});
    shares.resize(std::min(shares.size(), conductors_.signals.size()));
    for (const auto& [share, place] : shares) modes[place].is_line = true;
    std::ranges::stable_partition(modes, &Mode::is_line);
    for (int number = 1; Mode & mode : modes) mode.number = number++;
    return modes;
  }

  void choose(std::vector<Mode> modes, const std::vector<Cluster>& clusters) {
    if (std::ssize(modes) < std::ranges::max(numbers_)) throw ModeFault::too_few;
    count_ = 1;
    for (Mode& mode : modes) {
      const Cluster& cluster = clusters[mode.cluster];
      if (has_port(mode.number)) {
        if (cluster.is_complex) throw ModeFault::complex_mode;
        count_ = static_cast<int>(std::max<std::ptrdiff_t>(
            count_,
            std::ranges::count_if(modes, [&](const Mode& other) { return other.cluster <= mode.cluster; })));
      } else if (cluster.is_complex || !(mode.is_line || may_travel(cluster.beta_squared))) {
        continue;
      }
      set_.modes.push_back(mode);
    }
  }

  std::vector<Mode*> of_ports() {
    std::vector<Mode*> modes;
    for (Mode& mode : set_.modes) {
      if (has_port(mode.number)) modes.push_back(&mode);
    }
    return modes;
  }

  /// Each mode goes on in the cluster that has most of it, and is scaled to keep its overlap at 1.
  std::optional<Shapes> projected(const std::vector<Cluster>& clusters) {
    const std::vector<Mode*> modes = of_ports();
    Shapes shapes;
    shapes.fill(Eigen::MatrixXd(section_.size(), modes.size()));
    for (Eigen::Index m = 0; const Mode* mode : modes) {
      const auto share_in = [&](const Cluster& cluster) {
        return (cluster.currents.transpose() * mode->voltages.col(0))
            .dot(cluster.voltages.transpose() * mode->currents.col(0));
      };
      const Cluster& best = *std::ranges::max_element(clusters, {}, share_in);
      const double share = share_in(best);
      if (share < 0.5 || best.is_complex) return std::nullopt;
      shapes[0].col(m) = best.voltages * (best.currents.transpose() * mode->voltages.col(0)) / share;
      shapes[1].col(m++) = best.currents * (best.voltages.transpose() * mode->currents.col(0)) / share;
    }
    return shapes;
  }

  Shapes shapes_at(double omega_squared) {
    for (const int count : {count_, 2 * count_ + 6}) {
      if (const auto shapes = projected(find_clusters(section_, std::sqrt(omega_squared), count)))
        return *shapes;
    }
    throw ModeFault::lost;
  }

  /// Of the polynomial through the samples so far, in the energy of E and of H.
  double misfit(double omega_squared, const Shapes& shapes) {
    const Eigen::VectorXd weights = column_weights(set_.samples, omega_squared);
    const auto error = [&](const Eigen::MatrixXd& columns, const Eigen::VectorXd& exact,
                           const Eigen::ArrayXd& mass) {
      return std::sqrt((mass * (columns * weights - exact).array().square()).sum() /
                       (mass * exact.array().square()).sum());
    };
    double worst = 0;
    for (Eigen::Index m = 0; const Mode* mode : of_ports()) {
      worst = std::max({worst, error(mode->voltages, shapes[0].col(m), section_.across_line.capacitance),
                        error(mode->currents, shapes[1].col(m), section_.inductance)});
      ++m;
    }
    return worst;
  }

  void add_sample(double omega_squared, const Shapes& shapes) {
    set_.samples.push_back(omega_squared);
    const auto append = [](Eigen::MatrixXd& columns, const Eigen::VectorXd& shape) {
      columns.conservativeResize(Eigen::NoChange, columns.cols() + 1);
      columns.rightCols(1) = shape - columns.col(0);
    };
    for (Eigen::Index m = 0; Mode * mode : of_ports()) {
      append(mode->voltages, shapes[0].col(m));
      append(mode->currents, shapes[1].col(m++));
    }
  }

  /// The samples double until those so far foretell the next.
  void follow_band() {
    for (int intervals = 2; intervals <= most_intervals; intervals *= 2) {
      std::vector<std::pair<double, Shapes>> added;
      set_.misfit = 0;
      for (int index = intervals == 2 ? 0 : 1; index <= intervals; index += 2) {
        const double omega_squared = sample(index, intervals);
        added.emplace_back(omega_squared, shapes_at(omega_squared));
        set_.misfit = std::max(set_.misfit, misfit(omega_squared, added.back().second));
      }
      if (set_.misfit < (intervals == 2 ? least_change : largest_misfit)) return;
      for (const auto& [omega_squared, shapes] : added) add_sample(omega_squared, shapes);
      // A mode that changes so little has no room to bend.
      if (intervals == 2 && set_.misfit < 5 * largest_misfit) return;
    }
  }

  const CrossSection& section_;
  const Conductors& conductors_;
  const std::vector<int>& numbers_;
  double top_;
  double static_ = 0;
  double lowest_ = 0;  // omega², as is the next
  double highest_ = 0;
  int count_ = 0;  // the modes to solve for
  ModeSet set_;
};

}  // namespace

std::vector<double> ModeSet::packed() const {
  std::vector<double> values{static_cast<double>(fault), has_all_travelling ? 1.0 : 0.0, misfit,
                             static_cast<double>(samples.size())};
  values.insert(values.end(), samples.begin(), samples.end());
  for (const Mode& mode : modes) {
    values.insert(values.end(), {static_cast<double>(mode.number), static_cast<double>(mode.cluster),
                                 mode.is_line ? 1.0 : 0.0, static_cast<double>(mode.voltages.cols())});
    for (const Eigen::MatrixXd* columns : {&mode.voltages, &mode.currents})
      values.insert(values.end(), columns->data(), columns->data() + columns->size());
  }
  return values;
}

ModeSet ModeSet::unpacked(std::span<const double> values, Eigen::Index edges) {
  const auto take = [&](std::size_t count) {
    return std::exchange(values, values.subspan(count)).first(count);
  };
  const auto whole = [&] { return static_cast<int>(take(1)[0]); };
  ModeSet set{static_cast<ModeFault>(whole()), whole() != 0, take(1)[0]};
  std::ranges::copy(take(whole()), std::back_inserter(set.samples));
  while (!values.empty()) {
    Mode& mode = set.modes.emplace_back(Mode{whole(), whole(), whole() != 0});
    const Eigen::Index count = whole();
    for (Eigen::MatrixXd* columns : {&mode.voltages, &mode.currents})
      *columns = Eigen::Map<const Eigen::MatrixXd>(take(edges * count).data(), edges, count);
  }
  return set;
}

/// Lagrange's weights add up to 1, which is the first column's share.
Eigen::VectorXd column_weights(const std::vector<double>& samples, double omega_squared) {
  Eigen::VectorXd weights = Eigen::VectorXd::Ones(std::ssize(samples));
  for (Eigen::Index k = 1; k < weights.size(); ++k) {
    for (Eigen::Index other = 0; other < weights.size(); ++other) {
      if (other != k) weights[k] *= (omega_squared - samples[other]) / (samples[k] - samples[other]);
    }
  }
  return weights;
}

ModeSet search_modes(const CrossSection& section, const Conductors& conductors, const Band& band,
                     const std::vector<int>& numbers) {
  if (section.edges.empty()) return {ModeFault::covered};
  for (const double frequency : {band.low, band.high}) {
    if (least_slowness_squared(section, 2 * pi * frequency) <= 0) return {ModeFault::negative_permittivity};
  }
  try {
    return ModeSearch(section, conductors, band, numbers).find();
  } catch (const ModeFault fault) {
    return {fault};
  }
}

}  // namespace yeenest
