#include "src/run/pass/result_checks.hpp"

#include <fmt/format.h>

#include <Eigen/Eigenvalues>

#include "src/base/units.hpp"
#include "src/plan/absorber/absorber_choice.hpp"
#include "src/plan/absorber/losses.hpp"

namespace yeenest {
namespace {

using Matrix = Eigen::Matrix<std::complex<double>, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

constexpr double largest_power_excess = 0.01;
constexpr double largest_asymmetry = 0.02;
constexpr double largest_imbalance = 0.05;

/// `excess` is by how much a result is wrong at least, and `settled_to` how much the run's end can explain.
std::string likely_cause(const Plan& plan, double excess, double settled_to, const char* otherwise) {
  if (settled_to > std::fmin(excess, 1.0) / 5) {
    return tolerance_of(plan.model())
               ? "the run ended too early; lengthen it, or lower run.tolerance"
               : "the run ended too early; set run.tolerance = 0.003, as format 2 does";
  }
  for (const Diagnostic& warning : plan.report().diagnostics) {
    for (const char* code :
         {"outside_pulse_band", "bloch_pulse_too_wide", "absorber_too_close", "absorber_reflects",
          "box_meets_object", "box_on_interface", "cells_too_coarse"}) {
      if (warning.code == code)
        return fmt::format("the likely cause is in the warning on {} ({})", warning.key, code);
    }
  }
  return otherwise;
}

/// Only the root has the ports' values, but all ranks give the warning.
void warn_from_root(const Communicator& ranks, Code code, const std::string& key,
                    const std::optional<std::string>& text, Diagnostics& found) {
  if (const auto shared = ranks.first(ranks.is_root() ? text : std::nullopt)) found.warn(code, key, *shared);
}

/// The most power that comes out for a unit that goes into the driven ports together.
double returned_power(const Matrix& s, const std::vector<int>& driven) {
  Matrix columns(s.rows(), std::ssize(driven));
  for (Eigen::Index column = 0; column < columns.cols(); ++column)
    columns.col(column) = s.col(driven[column] - 1);
  if (!columns.allFinite()) return NAN;
  return Matrix(columns.adjoint() * columns).selfadjointView<Eigen::Lower>().eigenvalues().maxCoeff();
}

/// A mode's waves are no measure of power where its impedance is complex, with the angle phi: a passive model
/// can then return (1 + |sin phi|) / (1 - |sin phi|) times as much. Below a cut-off there is no bound.
double allowed_return(const PlacedPorts& ports, const std::complex<double>* references) {
  double sine = 0;
  for (const auto& port : ports) {
    if (port->is_modal()) sine = std::max(sine, std::abs(std::sin(std::arg(*references))));
    ++references;
  }
  return (1 + sine) / (1 - sine);
}

/// Only a port's own pass takes out what its load reflects.
void check_loads(const Plan& plan, const Scattering& scattering, const Communicator& ranks,
                 Diagnostics& found) {
  const std::vector<int> driven = plan.driven_ports();
  for (int number = 1; const Port& port : plan.model().ports) {
    if (std::ranges::count(driven, number++) > 0 || !has_aperture(port)) continue;
    std::optional<std::string> text;
    if (const auto breach = breach_of(plan.model().s_parameters->frequencies,
                                      scattering.returned_wave(number - 2), largest_asymmetry))
      text = fmt::format(
          "{} its load sends back up to {:.2g} of the driven wave, and S can be off by as much; drive it too",
          breach->where, breach->worst);
    warn_from_root(ranks, Code{"port_reflects"}, port.key, text, found);
  }
}

/// A wave port also absorbs the near field of a discontinuity, and the modes that have no port.
void check_power_kept(const Plan& plan, const Scattering& scattering, const Communicator& ranks,
                      Diagnostics& found) {
  const Case& model = plan.model();
  const auto is_explained = [](const Diagnostic& warning) {
    return warning.code == "other_modes" || warning.code == "below_cutoff";
  };
  if (!is_closed_and_lossless(model) || std::ranges::none_of(model.ports, has_aperture) ||
      std::ranges::any_of(plan.report().diagnostics, is_explained))
    return;
  const SParameters result = scattering.parameters();
  const auto n = static_cast<Eigen::Index>(result.ports);
  std::vector<double> lost(result.frequency.size());
  for (Eigen::Index f = 0; ranks.is_root() && f < std::ssize(lost); ++f) {
    for (const int port : plan.driven_ports())
      lost[f] = std::max(
          lost[f], 1 - Eigen::Map<const Matrix>(&result.s[f * n * n], n, n).col(port - 1).squaredNorm());
  }
  std::optional<std::string> text;
  if (const auto breach = breach_of(result.frequency, lost, 2 * largest_power_excess)) {
    text = fmt::format("{} up to {:.2g}% of the power is missing, though nothing in the model has loss; {}",
                       breach->where, 100 * breach->worst,
                       scattering.settled_to(breach->index) > breach->worst / 5
                           ? "the run ended too early; lengthen it"
                           : "a wave port takes it in another mode, or from the near field of a "
                             "discontinuity; move the port away, or add ports for more modes");
  }
  warn_from_root(ranks, Code{"power_imbalance"}, "s_parameters", text, found);
}

double asymmetry(const Matrix& s, const std::vector<int>& driven) {
  double largest = 0;
  for (const int to : driven) {
    for (const int from : driven)
      largest = std::max(largest, std::abs(s(to - 1, from - 1) - s(from - 1, to - 1)));
  }
  return largest;
}

}  // namespace

std::optional<Breach> breach_of(const std::vector<double>& frequencies, const std::vector<double>& figures,
                                double limit) {
  std::vector<double> over;
  Breach breach;
  for (std::size_t f = 0; f < figures.size(); ++f) {
    if (figures[f] <= limit) continue;
    if (over.empty() || figures[f] > breach.worst) breach = {"", f, figures[f]};
    over.push_back(frequencies[f]);
  }
  if (over.empty()) return std::nullopt;
  const auto [lowest, highest] = std::ranges::minmax(over);
  breach.where = over.size() == 1 ? "at " + with_prefix(lowest, "Hz")
                                  : fmt::format("at {} frequencies from {} to {}", over.size(),
                                                with_prefix(lowest, "Hz"), with_prefix(highest, "Hz"));
  return breach;
}

std::string pass_prefix(int driven_port) {
  return driven_port > 0 ? fmt::format("with port {} driven, ", driven_port) : "";
}

void check_powers(const Plan& plan, Simulation& simulation, const std::vector<Settling>& settlings,
                  Diagnostics& found) {
  const Case& model = plan.model();
  if (!model.far_field) return;
  const std::vector<double>& frequencies = model.far_field->frequencies;
  const std::vector<double> radiated = simulation.radiated_powers();
  const bool has_feed = !simulation.driven_ports().empty();
  const std::vector<double> accepted = has_feed ? simulation.accepted_powers() : radiated;
  const bool is_lossless = only_radiates(model);
  std::vector<double> excess(frequencies.size());
  for (std::size_t f = 0; f < excess.size(); ++f) {
    if (radiated[f] == accepted[f] && radiated[f] >= 0) continue;
    const double efficiency = radiated[f] / accepted[f];
    excess[f] = radiated[f] < 0 || accepted[f] < 0 ? HUGE_VAL
                : efficiency > 1 ? (efficiency - 1) * largest_imbalance / (2 * largest_power_excess)
                : is_lossless    ? 1 - efficiency
                                 : 0;
  }
  std::optional<std::string> text;
  if (const auto breach = breach_of(frequencies, excess, largest_imbalance)) {
    const std::size_t f = breach->index;
    const std::string fault =
        radiated[f] < 0 ? "the radiated power is negative"
        : accepted[f] < 0
            ? "the accepted power is negative"
            : fmt::format("the efficiency is {:.3g}{}", radiated[f] / accepted[f],
                          radiated[f] < accepted[f] ? ", though nothing in the model has loss" : "");
    const double settled_to = std::ranges::find(settlings, "far_field", &Settling::key)->errors[f];
    text = fmt::format(
        "{}the powers {} cannot be right: {}; {}", pass_prefix(simulation.driven_port()), breach->where,
        fault,
        likely_cause(
            plan, breach->worst / 2, settled_to,
            R"(shorten the port, leave more room around the model, or set run.precision = "double")"));
  }
  warn_from_root(simulation.domain().ranks(), Code{"power_imbalance"}, "far_field", text, found);
}

void check_scattering(const Plan& plan, const Scattering& scattering, const Communicator& ranks,
                      Diagnostics& found) {
  const SParameters result = scattering.parameters();
  const auto n = static_cast<Eigen::Index>(result.ports);
  const std::vector<std::complex<double>> references = scattering.references();
  std::vector<double> excesses;
  std::vector<double> asymmetries;
  for (Eigen::Index f = 0; ranks.is_root() && f < std::ssize(result.frequency); ++f) {
    const Matrix s = Eigen::Map<const Matrix>(&result.s[f * n * n], n, n);
    excesses.push_back(returned_power(s, plan.driven_ports()) /
                           allowed_return(plan.placement().ports, &references[f * n]) -
                       1);
    // Between Bloch walls the way back is that of the opposite wavevector.
    asymmetries.push_back(plan.scene().hierarchy().field_copies() > 1 ? 0
                                                                      : asymmetry(s, plan.driven_ports()));
  }
  const auto cause = [&](const Breach& breach) {
    if (std::ranges::all_of(plan.placement().ports,
                            [](const auto& port) { return port->cell_plane() != nullptr; }))
      return likely_cause(
          plan, breach.worst, scattering.settled_to(breach.index),
          "the absorber may be too near or too thin; leave more room, or raise boundary.pml_cells");
    return likely_cause(
        plan, breach.worst, scattering.settled_to(breach.index),
        std::ranges::all_of(plan.model().ports, has_aperture)
            ? "a wave port may be too near a discontinuity, or lack a mode; move it away, or add ports for "
              "more modes"
            : "a lumped port may be too large there for one voltage and one current; make it smaller");
  };
  std::optional<std::string> text;
  if (const auto breach = breach_of(result.frequency, excesses, largest_power_excess)) {
    const std::string fault =
        std::isnan(breach->worst)
            ? "have no value"
            : fmt::format("are not passive: up to {:.3g} times the incident power comes out",
                          1 + breach->worst);
    text = fmt::format("the results {} {}; {}", breach->where, fault, cause(*breach));
  } else if (const auto slight = breach_of(result.frequency, excesses, least_power_share);
             slight && is_free_antenna(plan.model(), plan.scene())) {
    text =
        fmt::format("the input resistance {} is negative; {}", slight->where,
                    likely_cause(plan, 0.1, scattering.settled_to(slight->index),
                                 "the absorber is likely too near for so weak a radiation; leave more room"));
  }
  warn_from_root(ranks, Code{"not_passive"}, "s_parameters", std::exchange(text, std::nullopt), found);
  if (const auto breach = breach_of(result.frequency, asymmetries, largest_asymmetry)) {
    text = fmt::format(
        "the results {} are not reciprocal: the two ways between ports differ by up to {:.2g}; {}",
        breach->where, breach->worst, cause(*breach));
  }
  warn_from_root(ranks, Code{"not_reciprocal"}, "s_parameters", text, found);
  check_loads(plan, scattering, ranks, found);
  check_power_kept(plan, scattering, ranks, found);
}

}  // namespace yeenest
