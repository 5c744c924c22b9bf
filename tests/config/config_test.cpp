#include "mdp/config.hpp"

#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "config/parsing.hpp"
#include "config/reference.hpp"
#include "models/registry.hpp"

namespace mdp {
namespace {

using test::refusal;
using test::scanned_mu;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr const char* kQed = R"({"model": "qed", "lattice": [4, 4], "beta": 1, "mass": 0.1, "sweeps": 10})";
constexpr const char* kSu3 =
    R"x({"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 4, 2], "mass": 0, "seconds": 1})x";

constexpr const char* kGauge = R"x({"model": "gauge", "group": "U(2)", "lattice": [3, 5], "beta": 1})x";

constexpr const char* kQcd = R"x({"model": "qcd", "group": "SU(3)", "lattice": [4, 4], "beta": 1, "mass": 0.1,
                                   "gauge_anisotropy": 2, "measure": ["correlator"]})x";

TEST(Config, FillsInDefaultsAndReadsItsOwnJson) {
  const Config config = Config::parse(kSu3);
  const Parameters& point = config.points().at(0);
  EXPECT_EQ(point.group.colours, 3);
  EXPECT_TRUE(point.group.special);
  EXPECT_EQ(point.gamma, 1);
  EXPECT_THAT(point.antiperiodic, ElementsAre(2));
  EXPECT_THAT(config.to_json(), AllOf(HasSubstr(R"("chains":4)"), HasSubstr(R"("seed":)")));
  EXPECT_EQ(Config::parse(config.to_json()).to_json(), config.to_json());
  EXPECT_NE(Config::parse(kSu3).to_json(), config.to_json());  // another seed
}

TEST(Config, RangesMeetTheNumbersThatAUserWouldType) {
  EXPECT_THAT(scanned_mu(R"({"from": 0.1, "to": 0.7, "step": 0.2})"), ElementsAre(0.1, 0.3, 0.5, 0.7));
  EXPECT_THAT(scanned_mu(R"({"from": 0.3, "to": -0.1, "step": -0.1})"), ElementsAre(0.3, 0.2, 0.1, 0, -0.1));
  EXPECT_THAT(scanned_mu(R"({"from": 1e-20, "to": 4e-20, "step": 1e-20})"),
              ElementsAre(1e-20, 2e-20, 3e-20, 4e-20));
  EXPECT_THAT(scanned_mu(R"({"from": 2, "to": 2, "step": 1})"), ElementsAre(2));
}

TEST(Config, ScansAllCombinations) {
  const Config config =
      Config::parse(kQed, {"lattice=[[2,2],[2,2,4]]", R"(balance=[1,"auto"])", "mass=[0,0.5,1]"});
  ASSERT_EQ(config.points().size(), 12U);
  EXPECT_EQ(config.points()[1].mass, 0.5);
  EXPECT_EQ(config.points()[2].balance, 1);
  EXPECT_FALSE(config.points()[3].balance);
  EXPECT_THAT(config.points()[11].antiperiodic, ElementsAre(2));
}

TEST(Config, ScansTheBalanceOnlyWhereThereIsOne) {
  const Config config = Config::parse(kQed, {R"(representation=["zero-link","flux"])", "balance=[0.5,1]"});
  ASSERT_EQ(config.points().size(), 3U);
  EXPECT_FALSE(config.points()[2].balance);
}

TEST(Config, OverridesTakeJsonOrText) {
  const Config config = Config::parse(kSu3, {"group=U(7)", "sweeps=1e6", "label=42"});
  EXPECT_EQ(config.points()[0].group.colours, 7);
  EXPECT_THAT(config.to_json(), AllOf(HasSubstr(R"("label":"42")"), testing::Not(HasSubstr("seconds"))));
}

TEST(Config, ReadsValuesAsPeopleTypeThem) {
  const auto understood = [](const std::string& assignment) {
    return Config::parse(kSu3, {"seed=1", assignment}).to_json();
  };
  for (const auto& [typed, clean] : std::vector<std::pair<std::string, std::string>>{
           {"group=su2", "group=SU(2)"},
           {"GROUP= U (4)", "group=U(4)"},
           {"model=Strong_Coupling", "model=strong-coupling"},
           {"lattice=8x8X8 × 4", "lattice=[8,8,8,4]"},
           {"lattice=6^3x4", "lattice=[6,6,6,4]"},
           {R"(lattice=["4","2"])", "lattice=[4,2]"},
           {R"(lattice=["4x2","2^3"])", "lattice=[[4,2],[2,2,2]]"},
           {R"(sweeps="1E6")", "sweeps=1000000"},
           {"mass=+.5", "mass=0.5"},
           {R"(seed="18446744073709551615")", "seed=18446744073709551615"},
           {R"(mu={"Step":"1","FROM":0,"to":2})", R"(mu={"from":0,"to":2,"step":1})"}}) {
    EXPECT_EQ(understood(typed), understood(clean));
  }
}

TEST(Config, EqualPointsShareTheirStreamName) {
  const auto name = [](const std::vector<std::string>& overrides) {
    return internal::stream_name(Config::parse(kSu3, overrides).points()[0]);
  };
  EXPECT_EQ(name({}), name({"mu=-0.0", "gamma=1.0", "antiperiodic=[2]", "sweeps=5"}));
  EXPECT_NE(name({}), name({"mu=1e-9"}));
  EXPECT_NE(name({}), name({"antiperiodic=[]"}));
}

TEST(Config, RefusesABadValueByNamingItsKeyAndWhatIsRight) {
  struct Case {
    const char* config;
    const char* assignment;
    const char* advice;
  };
  for (const auto& [config, assignment, advice] : std::vector<Case>{
           {kQed, "model=qft", "strong-coupling"},
           {kQed, "representation=3", "zero-link"},
           {kQed, "lattice=[4,3]", "even"},
           {kQed, "lattice=[4,4.5]", "even"},
           {kQed, "lattice=[4]", "2 to 4"},
           {kQed, "lattice=[]", "2 to 4"},
           {kQed, "lattice=[[4,4],6]", "2 to 4"},
           {kQed, "lattice=[65536,65536,65536,65536]", "at most"},
           {kQed, "antiperiodic=[2]", "from 0 to 1"},
           {kQed, "antiperiodic=[1,1]", "different"},
           {kQed, "mass=-0.1", "from 0"},
           {kQed, "mass=null", "is missing"},
           {kQed, "mass=[null]", "a number"},
           {kQed, "sign_method=guess", "integration"},
           {kQed, "mass=[]", "at least one"},
           {kQed, "mass=[1,1.0]", "only once"},
           {kQed, "beta=true", "a number"},
           {kQed, R"(beta={"from":0,"to":1,"step":0})", "not 0"},
           {kQed, R"(beta={"from":0,"to":1,"step":0.3})", "whole number of times"},
           {kQed, R"(beta={"from":0,"to":1,"step":1e-12})", "at most"},
           {kQed, R"(beta={"from":0,"to":1,"stride":1})", "step"},
           {kQed, "balance=0", "auto"},
           {kQed, "sweeps=0", "from 1"},
           {kQed, "sweeps=1.5", "whole"},
           {kQed, "seconds=0", "a number"},
           {kQed, "chains=0", "from 1"},
           {kQed, "thermalization=-1", "from 0"},
           {kQed, "seed=0.5", "whole"},
           {kQed, "configurations=41", "40"},
           {kQed, "label=\xff", "UTF-8"},
           {kQed, "mu=0.1", "not used"},
           {kQed, "masses=0.1", R"(did you mean "mass")"},
           {kQed, "flavors=1", R"(did you mean "flavours")"},
           {kQed, "therm=1", R"(did you mean "thermalization")"},
           {kQed, "humidity=1", "the keys are model,"},
           {kQed, "mass=0,1", "follow a point"},
           {kQed, R"(sweeps="10.000")", "separator"},
           {kQed, "mass=nan", "a number"},
           {kQed, "lattice=4x4x", "2 to 4"},
           {kQed, "lattice=4^5", "2 to 4"},
           {kQed, "bins=257", "even"},
           {kSu3, "beta=1", "not used"},
           {kSu3, "group=SO(3)", "SU(N)"},
           {kSu3, "group=SU(33)", "1 to 32"},
           {kSu3, "gamma=0", "from 0.001"},
           {kQcd, "group=SU(1)", "free fermions"},
           {kQcd, "group=U(5)", "1 to 4"},
           {kQcd, "beta=600", "gauge anisotropy"},
           {kQcd, "mu=50", "from -40 to 40"},
           {kGauge, "group=SU(5)", "1 to 4"},
           {kGauge, "group=SU(1)", "more than one element"},
           {kGauge, "mass=0", "not used"},
           {kGauge, "balance=1", "not used"},
           {kGauge, "representation=flux", "two-link"},
           {kGauge, "wilson_size=0", "from 1"},
       }) {
    const std::string text = assignment;
    EXPECT_THAT(refusal(config, {text}),
                AllOf(HasSubstr('"' + text.substr(0, text.find('=')) + '"'), HasSubstr(advice)));
  }
}

TEST(Config, RefusesABadDocument) {
  EXPECT_THAT(refusal("{\n\"model\": qed}"), HasSubstr("line 2"));
  EXPECT_THAT(refusal(""), HasSubstr("is empty"));
  EXPECT_THAT(refusal("[1]"), HasSubstr("an object"));
  EXPECT_THAT(refusal(std::string(100'000, '[')), HasSubstr("nested"));
  EXPECT_THAT(refusal(R"({"mass": 1, "mass": 2})"), HasSubstr(R"("mass" is given twice)"));
  EXPECT_THAT(refusal(R"({"mass": 1, "Mass": 2})"), HasSubstr(R"("mass" is given twice)"));
  EXPECT_THAT(refusal("{\r\r\"label\": \"M\xfcller\"}"),
              HasSubstr("line 3 of the config is not text in UTF-8"));
  EXPECT_THAT(refusal("{\n“model”: 1}"), HasSubstr("line 2 of the config has a curly quote"));
  EXPECT_THAT(refusal("{} /* "), HasSubstr("never ends"));
  EXPECT_THAT(refusal(R"({"mass": [,]})"), HasSubstr("not valid JSON"));
  EXPECT_THAT(refusal(kQed + std::string("\0 x", 3)), HasSubstr("not text"));
  EXPECT_THAT(refusal(R"({"modle": "qed"})"), HasSubstr(R"("modle" is not a key)"));
  EXPECT_THAT(refusal("{}"), HasSubstr(R"("model" is missing)"));
  EXPECT_THAT(refusal(R"({"model": "qed", "lattice": [2, 2], "mass": 1, "sweeps": 1})"),
              HasSubstr(R"("beta" is missing)"));
  EXPECT_THAT(
      refusal(R"({"model": "qed", "lattice": [2, 2], "mass": 1, "beta": 1, "sweeps": 1, "seconds": 1})"),
      HasSubstr("not both"));
  EXPECT_THAT(refusal(kQed, {"representation=flux", "balance=1"}),
              HasSubstr(R"("balance" is not used here, only with zero-link)"));
  EXPECT_THAT(refusal(kQed, {"representation=flux", "mass=0", "sign_method=integration"}),
              HasSubstr(R"("sign_method")"));
  EXPECT_THAT(refusal(kQed, {"sign_method=integration", "sign_path=beta"}), HasSubstr(R"("sign_path")"));
  EXPECT_THAT(refusal(kQed, {"sign_path=mass"}), HasSubstr(R"("sign_path" is used only with)"));
  EXPECT_THAT(refusal(kQed, {"representation=determinant", "mass=0"}),
              HasSubstr(R"(set "representation": "flux")"));
  EXPECT_THAT(refusal(kQed, {"representation=determinant", "model=qcd", "group=SU(3)", "mu=0.1"}),
              HasSubstr(R"(complex; set "representation": "flux")"));
  EXPECT_THAT(refusal(kQed, {"representation=determinant", "configurations=1"}),
              HasSubstr(R"("configurations")"));
  EXPECT_THAT(refusal(kQed, {"mass"}), HasSubstr("KEY=VALUE"));
  EXPECT_THAT(refusal(kQed, {R"(mass={"from":0,"to":999,"step":1})", R"(beta={"from":0,"to":999,"step":1})"}),
              HasSubstr("at most 100000 points"));
}

TEST(Config, EveryExampleIsValid) {
  int examples = 0;
  for (const auto& entry : std::filesystem::directory_iterator(MDP_SOURCE_DIR "/configs")) {
    EXPECT_NO_THROW(Config::load(entry.path())) << entry.path();
    ++examples;
  }
  EXPECT_GE(examples, 3);
}

TEST(Config, TheManualHasTheTableOfKeys) {
  std::ostringstream manual;
  manual << std::ifstream(MDP_SOURCE_DIR "/docs/config.md").rdbuf();
  EXPECT_NE(manual.str().find(internal::table_of_keys()), std::string::npos)
      << "paste in the output of mdpworm keys";
}

}  // namespace
}  // namespace mdp
