#include "src/floquet/order_projection.hpp"

#include "src/base/vec3.hpp"
#include "src/case/cell/incidence.hpp"

namespace yeenest {
namespace {

__extension__ using Wide = __int128;

// The weights along an axis add up to 1 at most, so the sums have under 93 bits: two limbs, with room for
// the ranks' carries.
constexpr int field_bits = 50;
constexpr int weight_bits = 40;
constexpr int limb_bits = 47;

}  // namespace

OrderProjection::OrderProjection(Stepper& stepper, const UnitCell& cell, double k)
    : domain_(stepper.domain()),
      quadrature_(stepper.quadrature() != nullptr ? &stepper.quadrature()->domain() : nullptr),
      cell_(cell) {
  for (const Order& order : cell.orders()) {
    for (const int a : {0, 1}) {
      lowest_[a] = std::min(lowest_[a], order[a]);
      highest_[a] = std::max(highest_[a], order[a]);
    }
  }
  for (const std::optional<CellSide>& side : cell.sides()) {
    for (std::size_t signal = 0; side && signal < signals_per_order; ++signal)
      sheets_.push_back(sheet_of(side->plane, signal, k));
  }
}

/// exp(j k x) dx / width along one axis. Between mirror walls the field's image adds its half.
std::vector<std::complex<double>> OrderProjection::weights(int lateral, int component, const IndexBox& sites,
                                                           int order, double k) const {
  const Grid& root = domain_.hierarchy().root();
  const int a = cell_axes(cell_.normal())[lateral];
  const auto& axis = root.axis[a];
  const double wavenumber = cell_.diffraction().wavevector({order, order}, k)[lateral];
  const bool is_even = (cell_.walls_on(a) == Wall::pec) == (component == a);
  std::vector<std::complex<double>> found;
  for (int i = sites.lo[a]; i < sites.hi[a]; ++i) {
    const double phase = wavenumber * ((component == a ? axis.center(i) : axis.line(i)) - axis.line(0));
    const double share = (component == a ? axis.size(i) : axis.dual(i)) / extent(root.bounds(), a);
    const std::complex<double> wave{axis.periodic() || is_even ? std::cos(phase) : 0,
                                    axis.periodic() || !is_even ? std::sin(phase) : 0};
    found.push_back(wave * std::polar(share, wavenumber * axis.line(0)));
  }
  return found;
}

OrderProjection::Sheet OrderProjection::sheet_of(const PortPlane& plane, std::size_t signal, double k) const {
  const auto [u, v] = cell_axes(cell_.normal());
  const int component = signal % 2 == 0 ? u : v;
  const bool is_magnetic = signal >= 2;
  const Block& block = *domain_.block_of(0);
  const IndexBox sites =
      domain_.hierarchy().root().cells().edges(component).layer(plane.normal, plane.node) & block.owned;
  if (sites.empty()) return {};
  Sheet sheet;
  sheet.columns = static_cast<std::size_t>(sites.size(u));
  Index3 site = sites.lo;
  if (is_magnetic) site[plane.normal] = plane.cell_behind();
  for (site[v] = sites.lo[v]; site[v] < sites.hi[v]; ++site[v]) {
    for (site[u] = sites.lo[u]; site[u] < sites.hi[u]; ++site[u]) {
      sheet.offsets.push_back(is_magnetic ? block.offset(Field::magnetic, u + v - component, site)
                                          : block.offset(Field::electric, component, site));
    }
  }
  for (int m = lowest_[0]; m <= highest_[0]; ++m)
    sheet.first_weights.push_back(weights(0, component, sites, m, k));
  const double sign = !is_magnetic ? 1 : component == u ? plane.facing : -plane.facing;
  for (int n = lowest_[1]; n <= highest_[1]; ++n) {
    auto& line_weights = sheet.second_weights.emplace_back();
    for (const std::complex<double> weight : weights(1, component, sites, n, k)) {
      line_weights.push_back({std::llround(std::ldexp(sign * weight.real(), weight_bits)),
                              std::llround(std::ldexp(sign * weight.imag(), weight_bits))});
    }
  }
  return sheet;
}

/// Two copies hold twice the part with positive frequencies, which is all that a spectrum sees of one.
std::vector<std::complex<double>> OrderProjection::fields_on(const Sheet& sheet) const {
  std::vector<std::complex<double>> values;
  values.reserve(sheet.offsets.size());
  for (const std::size_t offset : sheet.offsets) {
    const double value = domain_.fields()[offset];
    values.push_back(quadrature_ != nullptr ? 0.5 * std::complex<double>(value, quadrature_->fields()[offset])
                                            : value);
  }
  return values;
}

/// Appends [order][real, imaginary][high, low].
void OrderProjection::add_sums(const Sheet& sheet, const std::vector<std::complex<double>>& scaled,
                               std::vector<std::int64_t>& limbs) const {
  const std::size_t lines = sheet.columns > 0 ? scaled.size() / sheet.columns : 0;
  std::vector<std::array<std::int64_t, 2>> line_sums;  // [m][line]
  for (const auto& weights : sheet.first_weights) {
    for (auto field = scaled.begin(); field != scaled.end();) {
      std::array<std::int64_t, 2>& sum = line_sums.emplace_back();
      for (const std::complex<double> weight : weights) {
        sum[0] += static_cast<std::int64_t>(field->real() * weight.real() - field->imag() * weight.imag());
        sum[1] += static_cast<std::int64_t>(field->real() * weight.imag() + field->imag() * weight.real());
        ++field;
      }
    }
  }
  for (const Order& order : cell_.orders()) {
    std::array<Wide, 2> sum{};
    for (std::size_t line = 0; line < lines; ++line) {
      const auto [real, imaginary] = line_sums[(order[0] - lowest_[0]) * lines + line];
      const auto [cosine, sine] = sheet.second_weights[order[1] - lowest_[1]][line];
      sum[0] += Wide{real} * cosine - Wide{imaginary} * sine;
      sum[1] += Wide{real} * sine + Wide{imaginary} * cosine;
    }
    for (const Wide part : sum) {
      limbs.push_back(static_cast<std::int64_t>(part >> limb_bits));
      limbs.push_back(static_cast<std::int64_t>(part & ((Wide{1} << limb_bits) - 1)));
    }
  }
}

std::vector<std::complex<double>> OrderProjection::coefficients() const {
  std::vector<std::vector<std::complex<double>>> fields;
  std::vector<double> largest;
  for (const Sheet& sheet : sheets_) {
    double& size = largest.emplace_back();
    for (const std::complex<double> value : fields.emplace_back(fields_on(sheet))) {
      const double bound = std::abs(value.real()) + std::abs(value.imag());
      size = std::isfinite(bound) ? std::max(size, bound) : HUGE_VAL;
    }
  }
  domain_.ranks().max(largest);
  const std::size_t orders = cell_.orders().size();
  std::vector<std::complex<double>> found(sheets_.size() * orders);
  if (!std::isfinite(std::ranges::max(largest))) return found;  // the pass is about to fail

  std::vector<int> shifts;
  std::vector<std::int64_t> limbs;
  for (std::size_t sheet = 0; sheet < sheets_.size(); ++sheet) {
    shifts.push_back(field_bits - 1 - std::ilogb(std::max(largest[sheet], 1e-200)));
    for (std::complex<double>& value : fields[sheet]) value *= std::ldexp(1.0, shifts.back());
    add_sums(sheets_[sheet], fields[sheet], limbs);
  }
  domain_.ranks().sum(limbs);
  for (std::size_t entry = 0; entry < found.size(); ++entry) {
    const std::size_t sheet = entry / orders;
    const auto part = [&](std::size_t limb) {
      const Wide sum = (Wide{limbs[4 * entry + limb]} << limb_bits) + limbs[4 * entry + limb + 1];
      return std::ldexp(static_cast<double>(sum), -shifts[sheet] - weight_bits);
    };
    const std::size_t order = sheet / signals_per_order * orders + entry % orders;
    found[order * signals_per_order + sheet % signals_per_order] = {part(0), part(2)};
  }
  return found;
}

}  // namespace yeenest
