#include "src/scheme/circuits/terminated_edges.hpp"

#include <Eigen/LU>
#include <numeric>

#include "decomposition/invariant.hpp"

namespace yeenest {
namespace {

/// In one order, so that all ranks round alike.
double dot(const std::vector<double>& first, const std::vector<double>& second) {
  return std::inner_product(first.begin(), first.end(), second.begin(), 0.0);
}

/// Adds a square matrix, stored by columns, times a vector.
void add_product(const std::vector<double>& matrix, const std::vector<double>& vector,
                 std::vector<double>& sum) {
  for (std::size_t i = 0; i < matrix.size(); ++i) sum[i % sum.size()] += matrix[i] * vector[i / sum.size()];
}

std::vector<double> values_of(const Eigen::MatrixXd& matrix) {
  return {matrix.data(), matrix.data() + matrix.size()};
}

}  // namespace

TerminatedEdges::TerminatedEdges(const Domain& domain, const Loads& loads, EdgeUnknowns& unknowns,
                                 double time_step)
    : time_step_(time_step),
      shared_(domain, Channel::terminations, unknowns.keys()),
      has_any_(!loads.terminations().empty()) {
  for (const auto& [number, load] : loads.terminations()) {
    std::optional<SharedEdges::Group> group = shared_.add(load.edges);
    if (!group) continue;
    Part& part =
        parts_.emplace_back(Part{number, std::make_shared<const Termination>(load), std::move(*group)});
    for (std::size_t e = 0; e < load.edges.size(); ++e) {
      if (const auto& unknown = part.group.edges[e].unknown) unknowns.add_loss(*unknown, load.losses[e]);
    }
    for (const Termination::Mode& mode : load.modes) {
      std::vector<Branches>& branches = part.branches.emplace_back();
      for (BranchKind kind : mode.branches(time_step)) {
        kind.emf = mode.emf;
        branches.emplace_back(std::move(kind), time_step).add(0, 1);
      }
      part.columns.push_back(mode.weights);
    }
    for (const Termination::Mode& mode : load.modes) {
      std::vector<double>& column = part.columns.emplace_back(mode.field);
      std::ranges::transform(column, load.losses, column.begin(), std::multiplies{});
    }
    part.readings.resize(load.meters.size());
  }
}

/// c = K (free - Uᵀ R U c) + history, where R is the second of each edge's terms.
void TerminatedEdges::factor(Part& part, const std::vector<Terms>& terms) {
  const auto modes = std::ssize(part.branches);
  Eigen::MatrixXd load = Eigen::MatrixXd::Zero(2 * modes, 2 * modes);
  for (Eigen::Index m = 0; m < modes; ++m) {
    for (Eigen::Index other = 0; other < modes; ++other)
      load(m, other) = dot(part.load->modes[m].field, part.columns[modes + other]);
    load(m, modes + m) = load(modes + m, m) = -1;
  }
  part.sheet = values_of(load);
  for (Eigen::Index m = 0; m < modes; ++m) {
    for (const Branches& branches : part.branches[m]) branches.add_conductances({&load(m, m), 1});
  }
  Eigen::MatrixXd compliance(2 * modes, 2 * modes);
  for (Eigen::Index column = 0; column < 2 * modes; ++column) {
    std::vector<double> fall(terms.size());
    for (std::size_t e = 0; e < fall.size(); ++e) fall[e] = terms[e][1] * part.columns[column][e];
    for (Eigen::Index row = 0; row < 2 * modes; ++row) compliance(row, column) = dot(part.columns[row], fall);
  }
  const Eigen::MatrixXd inverse =
      (Eigen::MatrixXd::Identity(2 * modes, 2 * modes) + load * compliance).inverse();
  part.from_history = values_of(inverse);
  part.from_free = values_of(inverse * load);
}

void TerminatedEdges::solve(std::int64_t step, EdgeUnknowns& unknowns) {
  if (parts_.empty()) return;
  for (const Part& part : parts_) {
    shared_.pack(part.group, [&](std::size_t /*place*/, std::size_t unknown) {
      return Terms{(unknowns.previous()[unknown] + unknowns.values()[unknown]) / 2,
                   unknowns.response()[unknown] / 2};
    });
  }
  shared_.exchange();
  for (Part& part : parts_) solve(part, step, unknowns);
}

void TerminatedEdges::solve(Part& part, std::int64_t step, EdgeUnknowns& unknowns) {
  const std::vector<Terms> terms = shared_.unpack(part.group);
  if (part.sheet.empty()) factor(part, terms);

  std::vector<double> mean(terms.size());
  std::ranges::transform(terms, mean.begin(), [](const Terms& edge) { return edge[0]; });
  const auto projected = [&] {
    std::vector<double> sums(part.columns.size());
    std::ranges::transform(part.columns, sums.begin(), [&](const auto& column) { return dot(column, mean); });
    return sums;
  };
  std::vector<double> history(part.columns.size());
  for (std::size_t m = 0; m < part.branches.size(); ++m) {
    for (Branches& branches : part.branches[m])
      branches.subtract_history(step, std::array{-1.0}, {&history[m], 1});
  }
  std::vector<double> currents(part.columns.size());
  add_product(part.from_free, projected(), currents);
  add_product(part.from_history, history, currents);

  std::vector<double> moments(terms.size());
  for (std::size_t column = 0; column < currents.size(); ++column) {
    for (std::size_t e = 0; e < moments.size(); ++e) moments[e] += part.columns[column][e] * currents[column];
  }
  for (std::size_t e = 0; e < moments.size(); ++e) {
    mean[e] -= terms[e][1] * moments[e];
    if (const auto& unknown = part.group.edges[e].unknown)
      unknowns.values()[*unknown] -= 2 * terms[e][1] * moments[e];
  }
  const std::vector<double> voltages = projected();
  for (std::size_t m = 0; m < part.branches.size(); ++m) {
    for (Branches& branches : part.branches[m]) branches.advance({&voltages[m], 1}, {&voltages[m], 1});
  }
  if (!part.group.is_counted()) return;

  std::vector<double> sheet_currents(voltages.size());
  add_product(part.sheet, voltages, sheet_currents);
  part.sheet_power = dot(sheet_currents, voltages);
  for (std::size_t e = 0; e < moments.size(); ++e) moments[e] += part.load->losses[e] * mean[e];
  std::ranges::transform(part.load->meters, part.readings.begin(),
                         [&](const std::vector<double>& field) { return -dot(field, moments); });
}

const std::vector<double>* TerminatedEdges::readings(int termination) const {
  const auto part = std::ranges::find(parts_, termination, &Part::number);
  return part != parts_.end() && part->group.is_counted() ? &part->readings : nullptr;
}

void TerminatedEdges::for_each_counted(const std::function<void(const Branches&)>& visit) const {
  for (const Part& part : parts_) {
    if (!part.group.is_counted()) continue;
    for (const std::vector<Branches>& mode : part.branches) std::ranges::for_each(mode, std::cref(visit));
  }
}

void TerminatedEdges::add_stored(EnergyBalance& balance) const {
  for_each_counted([&](const Branches& branches) {
    branches.for_each_stored(
        [&](std::uint32_t, double joules) { balance[EnergyBalance::stored].add(joules); });
  });
}

void TerminatedEdges::add_flows(EnergyBalance& balance) const {
  for (const Part& part : parts_) balance[EnergyBalance::dissipated].add(part.sheet_power * time_step_);
  for_each_counted([&](const Branches& branches) {
    branches.for_each_dissipated(
        [&](std::uint32_t, double joules) { balance[EnergyBalance::dissipated].add(joules); });
    branches.for_each_supplied(
        [&](std::uint32_t, double joules) { balance[EnergyBalance::supplied].add(joules); });
  });
}

/// A row for each mode, with the current and the charge of each branch. Its width is fixed, since the fit may
/// take a branch more or less on a machine that rounds otherwise.
void TerminatedEdges::archive(Archive& archive) {
  if (!has_any_) return;
  constexpr std::size_t most_branches = 32;
  std::vector<SiteKey> keys;
  std::vector<std::vector<Branches>*> rows;
  for (Part& part : parts_) {
    if (!part.group.is_counted() && !archive.is_restoring()) continue;
    for (int mode = 0; std::vector<Branches> & branches : part.branches) {
      ensure(branches.size() <= most_branches, "the load of a mode fits in its row of a checkpoint");
      keys.push_back({0, 0, {part.number, mode++, 0}});
      rows.push_back(&branches);
    }
  }
  archive.keyed("terminations", keys, 2 * most_branches,
                [rows = std::move(rows), unused = std::make_shared<double>()](std::size_t row,
                                                                              std::size_t column) -> double& {
                  std::vector<Branches>& branches = *rows[row];
                  return column / 2 < branches.size() ? branches[column / 2].state(0, column % 2) : *unused;
                });
}

}  // namespace yeenest
