#include "src/run/cell_checks.hpp"

#include <fmt/format.h>

#include "src/case/cell/incidence.hpp"
#include "src/plan/absorber/losses.hpp"
#include "src/run/pass/result_checks.hpp"

namespace yeenest {
namespace {

constexpr double largest_silent_change = 0.02;
constexpr double largest_silent_power = 0.01;

/// The checks, on figures that only the root can work out.
class CellChecks {
 public:
  CellChecks(const Plan& plan, const CellResults& results, const Communicator& ranks, Diagnostics& found)
      : model_(plan.model()), cell_(*plan.cell()), results_(results), ranks_(ranks), found_(found) {}

  void check_cutoffs() const {
    for (std::size_t port = 0; port < cell_.ports(); ++port) {
      const auto is_cut_off = [&](const CellResponse& response) {
        return cell_.propagates(port, response.wavenumber, response.omega) ? 0.0 : 1.0;
      };
      if (const auto breach = breach_in(is_cut_off, 0)) {
        found_.warn(
            Code{"below_cutoff"}, model_.ports[port].key,
            fmt::format("{} its wave is beyond grazing and carries no power, so its S-parameters are 0",
                        breach->where));
      }
    }
  }

  void check_settling() const {
    double limit = model_.run.tolerance.value_or(largest_silent_change);
    if (has_angle(model_) && model_.floquet) limit = std::max(limit, model_.floquet->tolerance);
    const auto breach = breach_in(&CellResponse::settled_to, limit);
    if (!breach) return;
    found_.warn(Code{"not_settled"}, "s_parameters",
                fmt::format("the results {} have not settled, and may be off by {:.2g}; {}", breach->where,
                            breach->worst, remedy_for_unsettled(*breach)));
  }

  void check_echoes() const {
    const auto breach = breach_in(&CellResponse::echo, largest_silent_change);
    if (!breach) return;
    found_.warn(
        Code{"absorber_reflects"}, "boundary",
        fmt::format("{} the absorber sends back up to {:.2g} of the driven wave, and S can be off by as "
                    "much; raise boundary.pml_cells, or drive ports on both sides",
                    breach->where, breach->worst));
  }

  void check_interpolation() const {
    const auto breach =
        breach_in(&CellResponse::interpolation_error, model_.floquet.value_or(FloquetSettings{}).tolerance);
    if (!breach) return;
    found_.warn(
        Code{"angle_not_resolved"}, "floquet.most_runs",
        fmt::format("the results {} change too fast between the runs, and may be off by {:.2g}; raise "
                    "it, or narrow the band",
                    breach->where, breach->worst));
  }

  void check_powers() const {
    const bool keeps_power = is_lossless(model_) && !cell_.misses_power_on(0) && !cell_.misses_power_on(1);
    const auto imbalance = [&](const CellResponse& response, std::size_t pass) {
      const double absorbed = CellResults::absorption(cell_, response, pass);
      return keeps_power ? std::abs(absorbed) : -absorbed;
    };
    if (const auto breach = breach_in_passes(imbalance)) {
      found_.warn(Code{"power_imbalance"}, "s_parameters",
                  fmt::format("{} the power that leaves is off by up to {:.2g}% of what comes in; {}",
                              breach->where, 100 * breach->worst,
                              results_.responses()[breach->index].settled_to > breach->worst / 5
                                  ? remedy_for_unsettled(*breach)
                                  : "leave more room between the structure and the absorber"));
    }
    const auto unported = [&](const CellResponse& response, std::size_t pass) {
      return results_.power_without_port(response, pass);
    };
    if (const auto breach = breach_in_passes(unported)) {
      found_.warn(
          Code{"power_without_port"}, "port",
          fmt::format("{} up to {:.2g}% of the power leaves in a polarisation that has no port; add one, "
                      "or read /floquet/power",
                      breach->where, 100 * breach->worst));
    }
  }

 private:
  std::optional<Breach> breach_in(const std::function<double(const CellResponse&)>& figure,
                                  double limit) const {
    std::vector<double> figures(results_.responses().size());
    if (ranks_.is_root()) std::ranges::transform(results_.responses(), figures.begin(), figure);
    ranks_.max(figures);
    return breach_of(model_.s_parameters->frequencies, figures, limit);
  }

  std::optional<Breach> breach_in_passes(
      const std::function<double(const CellResponse&, std::size_t)>& power) const {
    const auto worst = [&](const CellResponse& response) {
      double largest = 0;
      for (std::size_t pass = 0; pass < response.driven.size(); ++pass)
        largest = std::fmax(largest, power(response, pass));
      return largest;
    };
    return breach_in(worst, largest_silent_power);
  }

  const char* remedy_for_unsettled(const Breach& breach) const {
    const CellResponse& response = results_.responses()[breach.index];
    if (model_.run.steps || model_.run.duration)
      return "lengthen the run, or end it by run.tolerance = 0.003 alone";
    if (cell_.least_cosine(response.wavenumber, response.omega) < grazing_cosine)
      return "a wave there is within 6 degrees of grazing, and is not waited for; give `duration` alone for "
             "longer";
    return "waiting no longer helped: look for a resonance with no loss";
  }

  const Case& model_;
  const UnitCell& cell_;
  const CellResults& results_;
  const Communicator& ranks_;
  Diagnostics& found_;
};

}  // namespace

void check_cell_results(const Plan& plan, const CellResults& results, const Communicator& ranks,
                        Diagnostics& found) {
  const CellChecks checks(plan, results, ranks, found);
  checks.check_cutoffs();
  checks.check_settling();
  checks.check_echoes();
  checks.check_interpolation();
  checks.check_powers();
}

}  // namespace yeenest
