#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>

#include "src/base/text_file.hpp"
#include "src/base/units.hpp"
#include "src/case/fingerprint.hpp"
#include "src/case/toml/number_table.hpp"
#include "tests/support.hpp"

namespace yeenest {
namespace {

using testing::HasSubstr;

const std::string clean = R"(format = 1
length_unit = "mm"
[grid]
min = [0.0, 0.0, 0.0]
max = [8.0, 8.0, 0.035]
cells = [8, 8, 1]
[boundary]
x = "pmc"
[[source]]
type = "current"
direction = "z"
at = [1.0, 2.0, 0.0]
waveform = { frequency = 10e9, bandwidth = 5e9 }
[run]
steps = 100
)";

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

template <class Read>
std::string error_of(Read read) {
  try {
    read();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

auto meaning_of(const std::string& bytes) { return fingerprints(parse_case(decode_text(bytes)), 1); }

TEST(CaseReader, ReadsFilesAsPeopleSaveThem) {
  std::string little;
  std::string big;
  for (const char letter : clean) {
    little += {letter, '\0'};
    big += {'\0', letter};
  }
  std::string upper = clean;
  std::ranges::transform(upper, upper.begin(), [](unsigned char letter) { return std::toupper(letter); });
  for (const std::string& variant :
       {"\xef\xbb\xbf" + clean, "\xff\xfe" + little, "\xfe\xff" + big, little,
        "# 35 \xb5m, caf\xe9\n" + clean, replaced(clean, "\n", "\r\n"), replaced(clean, "\n", "\r"), upper,
        replaced(clean, "8.0", "8"), replaced(clean, "100", "1e2"), replaced(clean, "10e9", "'10GHz'"),
        replaced(clean, "5e9", "' 5000 MHz '")}) {
    EXPECT_EQ(meaning_of(variant), meaning_of(clean)) << variant;
  }
  for (const char* length : {"'35 um'", "'35 µm'", "'35μm'", "'35 \xb5m'", "'0.0035 cm'"}) {
    EXPECT_DOUBLE_EQ(parse_case(decode_text(replaced(clean, "0.035", length))).lines[2].back(), 35e-6);
  }
  EXPECT_DOUBLE_EQ(parse_quantity("6 mil", Quantity::length), 0.1524e-3);
}

TEST(CaseReader, NamesTheCauseOfWhatIsAmbiguous) {
  for (const auto& [from, to, cause] : {std::tuple{"0.035", "0,035", "decimal comma"},
                                        {"0.035", "1,5", "decimal comma"},
                                        {"0.035", "'0,035 mm'", "decimal comma"},
                                        {"10e9", "'10 mHz'", "millihertz"},
                                        {"10e9", "10", "bare number is in hertz"},
                                        {"10e9", "10 GHz", "need quotes"},
                                        {"10e9", "'10 ns'", "unknown unit 'ns'"},
                                        {"steps = 100", "duration = 5.5", "bare duration is in seconds"},
                                        {"steps = 100", "steps = 1\nSteps = 2", "given twice"},
                                        {"\"pmc\"", "“pmc”", "straight quotes"},
                                        {"format = 1", "format = 3", "reads format 1"},
                                        {"[8, 8, 1]", "[8, 8, 1e8]", "limit"},
                                        {"10e9", "nan", "finite"}}) {
    const std::string text = replaced(clean, from, to);
    EXPECT_THAT(error_of([&] { check(parse_case(text)); }),
                testing::AllOf(HasSubstr("case.toml:"), HasSubstr(cause)));
  }
}

TEST(CaseReader, RefusesKeysTooDeepToParseWhateverTheyQuote) {
  std::string tail;
  for (int part = 0; part < 200'000; ++part) tail += ".a";
  for (const std::string& text :
       {"a" + tail + " = 1", "'#'" + tail + " = 1", "[a" + replaced(tail, "a", "'='") + "]",
        R"("\"#")" + tail + " = 1", R"(x = ["""a"""", {a)" + tail + " = 1}]", "# it's\na" + tail + " = 1"}) {
    EXPECT_THAT(error_of([&] { parse_case(text); }), HasSubstr("nests deeper")) << text.substr(0, 20);
  }
  EXPECT_THAT(error_of([&] { parse_case(clean, "case.toml", {"#" + tail + "=1"}); }),
              HasSubstr("nests deeper"));
  const std::string dots(100, '.');
  const Case model = parse_case("# " + dots + "\n" + clean + "[[probe]]\nname = '" + dots +
                                "'\nfield = 'Ex'\nat = [1, 1, 0]");
  EXPECT_EQ(model.probes.at(0).name, dots);
}

TEST(CaseReader, AppliesOverridesAndFormulas) {
  const Case model = parse_case(clean, "case.toml",
                                {"parameters.Side=3", "source.0.at.1=\"2 * (side - 1)\"",
                                 "RUN.precision=double", "boundary.y=[\"pec\", \"pmc\"]"});
  EXPECT_DOUBLE_EQ(model.currents[0].box.min[1], 4e-3);
  EXPECT_EQ(model.run.precision, Precision::float64);
  EXPECT_EQ(model.boundary.walls[1][1], Wall::pmc);
  EXPECT_EQ(fingerprints(parse_case(model.source), 1), fingerprints(model, 1));
  EXPECT_THAT(error_of([] { parse_case(clean, "case.toml", {"source.1.at=1"}); }), HasSubstr("not an index"));
  EXPECT_THAT(error_of([] { parse_case(clean, "case.toml", {"run.step=1"}); }),
              HasSubstr("--set: run.step: unknown key"));
  EXPECT_THAT(error_of([] {
                parse_case(clean, "case.toml", {"parameters.side=3", "source.0.at.1=sied"});
              }),
              HasSubstr("these names: side"));
}

TEST(CaseReader, TakesAFormulaForAnyNumber) {
  const std::string text = clean + "[parameters]\na = 'b * n'\nb = 'n + 1'\nn = 3\nstep = 1e-14\nh = 5\n";
  const Case model = parse_case(text, "case.toml", {"checkpoint.every=a", "run.time_step=step"});
  EXPECT_EQ(model.checkpoint->steps, 12);
  EXPECT_EQ(model.run.time_step, 1e-14);
  EXPECT_EQ(parse_case(text, "case.toml", {"checkpoint.every=2 h"}).checkpoint->seconds, 7200);
  EXPECT_TRUE(parse_case(text, "case.toml", {"run.time_step=singular_value"}).run.singular_value_step);
  EXPECT_THAT(error_of([&] { parse_case(text, "case.toml", {"parameters.n=a"}); }), HasSubstr("in a circle"));
}

TEST(CaseReader, RefusesAnOverrideOfANameThatNothingUses) {
  const std::string text =
      replaced(clean, "100", "'count'") + "[parameters]\ncount = 5\nspare = 1\n[material.glass]\n";
  const auto error_with = [&](const std::string& setting) {
    return error_of([&] { parse_case(text, "case.toml", {setting}); });
  };
  EXPECT_THAT(error_with("parameters.cuont=7"), HasSubstr("did you mean `count`"));
  EXPECT_THAT(error_with("material.glas.permittivity=2"), HasSubstr("did you mean `glass`"));
  for (const char* setting : {"parameters.COUNT=7", "parameters.spare=2", "material.glass.permittivity=2"})
    EXPECT_EQ(error_with(setting), "no error");
}

TEST(CaseReader, QuantitiesSurviveAnySpelling) {
  std::mt19937 random(5);
  for (int trial = 0; trial < 2000; ++trial) {
    const double number =
        std::ldexp(std::uniform_real_distribution(-1.0, 1.0)(random), static_cast<int>(random() % 60) - 30);
    const auto [unit, size] = std::array{std::pair{"Hz", 1.0}, std::pair{"kHz", 1e3}, std::pair{"GHZ", 1e9},
                                         std::pair{"thz", 1e12}}[random() % 4];
    EXPECT_EQ(parse_quantity(fmt::format("{}{}{}", number, std::string(random() % 3, ' '), unit),
                             Quantity::frequency),
              number * size);
  }
}

TEST(CaseReader, ADamagedFileGivesACaseOrOneLineOfError) {
  const std::string whole = test_case("everything.toml").source;
  std::mt19937 random(9);
  int refused = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    std::string text = whole;
    for (unsigned edit = 0; edit <= random() % 3; ++edit)
      text.replace(random() % text.size(), random() % 4, whole.substr(random() % whole.size(), random() % 5));
    const std::string error =
        error_of([&] { parse_case(decode_text(text), YEENEST_SOURCE_DIR "/tests/data/everything.toml"); });
    refused += error == "no error" ? 0 : 1;
    EXPECT_EQ(error.find('\n'), std::string::npos) << error;
  }
  EXPECT_GT(refused, 750);
  EXPECT_LT(refused, 1500);
}

TEST(TableReader, ReadsTablesAsSpreadsheetsSaveThem) {
  const char* untidy =
      "sep=;\nMy array; 2nd try\n\n\"x\" ; y ; label ; WIDTH "
      "(mm);\n1,5;−2;\"a;\"\"b\";0,25;\n\n3;4;;1,125;\n";
  for (const char* text :
       {"x,y,width\n1.5,-2,0.25\n3,4,1.125\n", "\xef\xbb\xbfX;Y;Width\r\n1,5;-2;0,25\r\n;;\r\n3;4;1,125",
        untidy, "x\ty\twidth\n 1.5\t-2\t2.5E-01\n# a note\n3\t4\t1.125\n",
        "x,y,width\n\"1,5\",-2,\"0,25\"\n3,4,\"1,125\"\n"}) {
    const NumberTable table = parse_table(decode_text(text), "t.csv");
    ASSERT_EQ(table.rows.size(), 2) << text;
    EXPECT_EQ(table.columns.back().name, "width");
    EXPECT_EQ(table.rows[0].values, (std::vector{1.5, -2.0, 0.25}));
    EXPECT_EQ(table.rows[1].values, (std::vector{3.0, 4.0, 1.125}));
  }
}

TEST(TableReader, NamesTheLineAndTheCause) {
  for (const auto& [text, message] : {std::pair{"1,2\n3,4\n", "t.csv:1: no header"},
                                      {"x,y\n1,5,2\n", "t.csv:2: the row has 3 cells"},
                                      {"x,y,z\n1,2,3\n\n4,5,\n", "t.csv:4: column 'z' needs a number"},
                                      {"x,y\n", "no rows"},
                                      {"x,y\n#DIV/0!,2\n3,4\n", "t.csv:2: column 'x'"},
                                      {"# x,y,z\n1,2,#REF!\n", "t.csv:2: column 'z'"},
                                      {"x;y\n1,5;1.250\n", "t.csv:2: '1.250' may have"},
                                      {"x,y\n\"1,250\",2\n", "thousands separator"},
                                      {"x,y,X\n1,2,3\n", "two columns"},
                                      {"x,y\n1,2\nfeed,2\n", "t.csv:3: column 'x'"}}) {
    EXPECT_THAT(error_of([text = text] { parse_table(text, "t.csv"); }), HasSubstr(message));
  }
}

}  // namespace
}  // namespace yeenest
