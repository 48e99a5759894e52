#include <gmock/gmock.h>
#include <unistd.h>

#include "src/case/fingerprint.hpp"
#include "src/case/first_release.hpp"
#include "src/case/keys/table.hpp"
#include "src/case/write_case.hpp"
#include "src/output/hdf5_file.hpp"
#include "tests/support.hpp"

namespace yeenest {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Fingerprint, IsThatOfTheRelease) {
  // As /model/fingerprint of `yeenest preview` at d9581de.
  EXPECT_EQ(fingerprint(as_first_released(test_case("everything.toml")).value()), 2892544458262026090);
  EXPECT_EQ(fingerprint(test_case("sources.toml")), -609306656778371825);
  EXPECT_EQ(fingerprint(test_case("open.toml")), 7516777898824375644);
}

TEST(Fingerprint, IgnoresJustWhatARestartMayChange) {
  const Case model = test_case("everything.toml");
  for (const char* setting :
       {"run.steps=9", "run.decay=-20", "checkpoint.every=5", "probe.0.name=b", "port.0.name=b",
        "subgrid.0.name=b", "object.0.name=b", "far_field.theta=3", "far_field.symmetry=z"}) {
    EXPECT_EQ(fingerprint(test_case("everything.toml", {setting})), fingerprint(model)) << setting;
  }
  for (const char* setting :
       {"run.precision=double", "boundary.pml_cells=2", "field.0.name=b", "lumped.0.connection=parallel",
        "energy.audit=false", "object.1.offset.0=2.1", "material.resonant.debye.0.strength=2"}) {
    EXPECT_NE(fingerprint(test_case("everything.toml", {setting})), fingerprint(model)) << setting;
  }
}

struct Before {
  int cells = 8;
};

struct After {
  int cells = 8;
  std::optional<double> tolerance;
  bool is_fast = false;
};

template <class Settings>
auto cells_key() {
  return key("cells", &Settings::cells, form::integer(), "How many.");
}

auto tolerance_key() {
  return key("tolerance", &After::tolerance, form::quantity(Quantity::number), "How close.")
      .must(be_positive);
}

Table<After> grown_table() {
  return {Schema{"Grown"},
          Released{1},
          {key("fast", &After::is_fast, form::flag(), "Whether."), tolerance_key(), cells_key<After>()}};
}

template <class Settings>
std::uint64_t hash_by(const Table<Settings>& table, const Settings& settings) {
  Hasher hasher;
  table.hash(settings, hasher);
  return hasher.value();
}

TEST(Keys, ATableThatForgetsAMemberCannotBeMade) {
  const auto forgetful = [] {
    return Table<After>(Schema{}, Released{1}, {cells_key<After>(), tolerance_key()});
  };
  EXPECT_THAT(forgetful, testing::ThrowsMessage<std::logic_error>(HasSubstr("each member")));
}

TEST(Keys, ANewKeyCannotGiveOldFilesAnotherValue) {
  const auto surprising = [] {
    return Table<After>(
        Schema{}, Released{1},
        {cells_key<After>(), tolerance_key(), key("fast", &After::is_fast, form::flag(), "", true)});
  };
  EXPECT_THAT(surprising, testing::ThrowsMessage<std::logic_error>(HasSubstr("another fingerprint")));
}

TEST(Keys, ANewKeyEntersTheFingerprintOnlyWhereItIsUsed) {
  const std::uint64_t released = hash_by(Table<Before>(Schema{}, Released{1}, {cells_key<Before>()}), {5});
  const Table<After> grown = grown_table();
  EXPECT_EQ(hash_by(grown, {5}), released);
  EXPECT_EQ((std::set{released, hash_by(grown, {6}), hash_by(grown, {5, 0.1}), hash_by(grown, {5, 0.2}),
                      hash_by(grown, {5, {}, true})})
                .size(),
            5);
}

TEST(Keys, OneDeclarationGivesTheManualTheCheckAndTheText) {
  const Table<After> grown = grown_table();
  const KeyText& cells = grown.schemas().front()->keys.back();
  EXPECT_THAT((std::array{cells.name, cells.value, cells.fallback, cells.meaning}),
              ElementsAre("cells", "integer", "`8`", "How many."));

  const Case model;
  Mistakes mistakes(model);
  grown.check({8, -1}, {model, mistakes, "grown"});
  EXPECT_THAT(mistakes.mistakes(), ElementsAre(Diagnostic{"out_of_range", "grown.tolerance",
                                                          "grown.tolerance: must be positive (it is -1)"}));

  WriteContext context;
  TableText text{context};
  grown.write({8, 0.25, true}, text);
  EXPECT_EQ(text.inline_table(), "{ fast = true, tolerance = 0.25 }");
}

/// Of all values, whatever text they came from.
std::uint64_t digest_without_source(Case model) {
  model.source.clear();
  return digest(model);
}

TEST(WrittenCase, ReadsBackToTheBit) {
  int files = 0;
  for (const char* folder : {"/inputs", "/tests/data"}) {
    for (const auto& file :
         std::filesystem::recursive_directory_iterator(YEENEST_SOURCE_DIR + std::string(folder))) {
      if (file.path().extension() != ".toml") continue;
      const Case model = read_case(file.path());
      EXPECT_TRUE(is_as_read(model));
      EXPECT_EQ(digest_without_source(parse_case(write_case(model).text)), digest_without_source(model))
          << file.path();
      ++files;
    }
  }
  EXPECT_GE(files, 25);
}

TEST(WrittenCase, HoldsWhatOnlyAProgramCouldSet) {
  Case model = test_case("sources.toml");
  model.probes[0].points = {{0, 0, 1e-4}, {1e-3 / 3, 0, 2e-4}, {0, 1e-3, 1e-3}};
  model.objects[0].name = "two\nlines \\ \x7f";
  for (const CheckpointSettings& checkpoint : {CheckpointSettings{}, {100, 0.5}}) {
    model.checkpoint = checkpoint;
    EXPECT_FALSE(is_as_read(model));
    EXPECT_EQ(digest_without_source(parse_case(write_case(model).text)), digest_without_source(model));
  }
  model.run.time_step = 1e-13;
  EXPECT_EQ(parse_case(write_case(model).text).run.time_step, 1e-13);
}

class Results : public testing::Test {
 protected:
  ~Results() override { std::filesystem::remove_all(folder); }

  Hdf5File of(const Case& model) const {
    run(model, {.output = folder, .overwrite = true});
    return {folder / "results.h5", Hdf5File::Mode::read, alone()};
  }

  const std::filesystem::path folder = testing::TempDir() + "yeenest-results-" + std::to_string(getpid());
};

TEST_F(Results, RecordTheCaseThatRanAfterAProgramHasEditedIt) {
  Case model = test_case("everything.toml", {"run.steps=3"});
  EXPECT_EQ(of(model).get_text("/model/case"), model.source);

  model.materials.at("resonant").permittivity = {3, 3, 3};
  model.run.steps = 5;
  Hdf5File file = of(model);
  const Case recorded = parse_case(file.get_text("/model/case"));
  EXPECT_EQ(recorded.materials.at("resonant").permittivity[0], 3);
  EXPECT_EQ(recorded.run.steps, 5);
  EXPECT_THAT(file.get<std::int64_t>("/model/fingerprint"), ElementsAre(fingerprint(recorded)));
  EXPECT_EQ(file.get_text("/model/case_before_edits"), model.source);
}

TEST_F(Results, RecordACaseThatAProgramBuiltWithItsOwnTriangles) {
  Case model;
  model.lines.fill(uniform_lines(0, 4, 4));
  model.run.steps = 1;
  const Mesh sail{
      std::make_shared<const std::vector<Triangle>>(1, Triangle{{{0, 0, 2}, {3, 0, 2}, {0, 3.5, 2}}})};
  model.objects = {{"pec", sail}, {"pec", sail, {0, 0, 1}}};
  Hdf5File file = of(model);
  EXPECT_THAT(file.get_text("/model/case"), HasSubstr(R"(file = "mesh-0", repeat = { shifts = [0, 0, 1] })"));
  EXPECT_THAT(file.get<double>("/model/mesh-0"), ElementsAre(0, 0, 2, 3, 0, 2, 0, 3.5, 2));
}

TEST(Mistakes, OfAProgramsCaseComeTogetherWithTheirCodesAndKeys) {
  Case model = test_case("everything.toml");
  model.ports[1].impedance = 0;
  model.run.courant = 2;
  try {
    check(model);
    ADD_FAILURE() << "the case was accepted";
  } catch (const InputError& error) {
    EXPECT_THAT(
        error.diagnostics(),
        ElementsAre(testing::FieldsAre("out_of_range", "port.1.impedance", HasSubstr("must be positive")),
                    testing::FieldsAre("out_of_range", "run.courant", HasSubstr("at most 1"))));
    EXPECT_THAT(error.what(), testing::AllOf(HasSubstr("port.1.impedance"), HasSubstr("run.courant")));
  }
}

TEST(Mistakes, IncludeAProgramsLengthUnit) {
  Case model = test_case("everything.toml");
  model.length_unit = "cubit";
  model.probes[0].points[0][0] = 1;  // whose message would be in that unit
  EXPECT_THAT([&] { check(model); }, testing::ThrowsMessage<InputError>(HasSubstr("length_unit: ")));
}

}  // namespace
}  // namespace yeenest
