#include "tests/support.hpp"

namespace yeenest {

Case test_case(const std::string& name, const std::vector<std::string>& overrides) {
  return read_case(std::filesystem::path(YEENEST_SOURCE_DIR) / "tests" / "data" / name, overrides);
}

Case small_case(const std::string& tables, const std::vector<std::string>& overrides) {
  return parse_case("format = 1\nlength_unit = 'mm'\nrun.steps = 10\n" + tables, "case.toml", overrides);
}

double Running::field(int grid, Field which, int component, const Index3& site) const {
  const Domain& domain = simulation.domain();
  return domain.fields()[domain.block_of(grid)->offset(which, component, site)];
}

void for_each_sample(const Domain& domain,
                     const std::function<void(const Block&, Field, int, const Index3&)>& visit) {
  for (const Block& block : domain.blocks()) {
    for (const Field field : {Field::electric, Field::magnetic}) {
      for (const int c : axes) {
        (block.owned & block.held(field, c)).for_each([&](const Index3& site) {
          visit(block, field, c, site);
        });
      }
    }
  }
}

}  // namespace yeenest
