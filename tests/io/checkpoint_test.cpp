#include <gmock/gmock.h>

#include "estimates/direct_estimates.hpp"
#include "io/checkpoint_set.hpp"
#include "io/point_json.hpp"
#include "mdp/run.hpp"
#include "models/registry.hpp"

#include "support/sampling.hpp"
#include "support/saved_state.hpp"

namespace mdp::internal {
namespace {

namespace fs = std::filesystem;

class Checkpoints : public testing::Test {
 public:
  void SetUp() override {
    std::string pattern = testing::TempDir() + "mdpworm-XXXXXX";
    folder = mkdtemp(pattern.data());
  }
  void TearDown() override { fs::remove_all(folder); }

  /// One file, with a chain that has done `sweeps` for each entry.
  [[nodiscard]] std::vector<SavedChain> write(const std::string& file,
                                              const std::map<int, std::uint64_t>& sweeps) const {
    CheckpointWriter writer(folder / file, 1);
    for (const auto& [chain, count] : sweeps) {
      SavedChain saved{"task", chain, {}};
      saved.progress.measurement.sweeps = count;
      writer.add(saved, [](const Archive&) {});
    }
    return writer.commit();
  }

  fs::path folder;
};

TEST_F(Checkpoints, KeepEveryBitOfArraysOfAnySize) {
  Stream stream(1);
  std::vector<std::vector<std::uint64_t>> integers;
  std::vector<std::vector<double>> reals;
  for (const std::size_t size : {3, 0, 1, 1024, 5000, 40'000, 7}) {
    std::generate_n(std::back_inserter(integers.emplace_back()), size, [&] { return stream(); });
    std::generate_n(std::back_inserter(reals.emplace_back()), size,
                    [&] { return stream.uniform() * 1e-300; });
  }
  CheckpointWriter writer(folder / "a.h5", 1);
  for (std::size_t i = 0; i < reals.size(); ++i) {
    writer.add({"task", static_cast<int>(i), {}}, [&](const Archive& archive) {
      archive.list("integers", integers[i]);
      archive.list("reals", reals[i]);
    });
  }
  EXPECT_FALSE(fs::exists(folder / "a.h5"));
  writer.commit();

  CheckpointReader reader(folder / "a.h5");
  for (std::size_t i = reals.size(); i-- > 0;) {
    std::vector<std::uint64_t> read_integers;
    std::vector<double> read_reals;
    reader.load(reader.chains().at(i), [&](const Archive& archive) {
      archive.list("reals", read_reals);
      archive.list("integers", read_integers);
    });
    EXPECT_TRUE(read_integers == integers[i] && read_reals == reals[i]) << i;
  }
  int absent = 0;
  EXPECT_THROW(
      reader.load(reader.chains()[0], [&](const Archive& archive) { archive.value("absent", absent); }),
      UnusableFile);
}

TEST_F(Checkpoints, AreDeletedOnlyWhenAllTheirChainsHaveMovedOn) {
  ASSERT_EQ(write("b.h5", {{0, 5}, {1, 5}}).size(), 2U);
  ASSERT_EQ(write("a.h5", {{0, 9}}).size(), 1U);
  CheckpointSet set(folder, 1);
  set.remove_outdated();
  EXPECT_EQ(set.find("task", 0)->file, "a.h5");
  EXPECT_EQ(set.find("task", 1)->file, "b.h5");
  EXPECT_EQ(set.find("task", 2), nullptr);

  set.add("c.h5", write("c.h5", {{1, 6}}));
  set.remove_outdated();
  EXPECT_TRUE(fs::exists(folder / "a.h5") && !fs::exists(folder / "b.h5") && fs::exists(folder / "c.h5"));
  EXPECT_THROW(CheckpointSet(folder, 2), UnusableFile);
}

TEST_F(Checkpoints, CarryCountersPastTwoToThe32) {
  // A chain of 128 sweeps is made to look as if each had been 2²⁵.
  constexpr std::int64_t kFactor = std::int64_t{1} << 25;
  const Parameters point =
      Config::parse(R"x({"model": "strong-coupling", "group": "SU(2)", "lattice": [4, 4], "mass": 0.2})x")
          .points()[0];
  const auto chain = chain_kind_of(point).make(point, 0, Stream(1));
  for (int i = 0; i < 128; ++i) chain->sweep(Phase::kMeasuring);
  const double condensate =
      *estimate_directly(point, {&chain->measurements()}, {}).observables.at("condensate").mean;
  test::SavedState state;
  chain->archive(Archive::saving(state));
  for (auto& [name, array] : state.arrays) {
    for (const char* ending : {"/sweeps", "/samples", "/bin_size", "/attempts", "/accepted", "/sums"}) {
      if (name.ends_with(ending))
        std::visit(
            [](auto& numbers) {
              for (auto& number : numbers) number *= kFactor;
            },
            array);
    }
  }
  chain->archive(Archive::loading(state));
  for (int i = 0; i < 3; ++i) chain->sweep(Phase::kMeasuring);

  CheckpointWriter writer(folder / "a.h5", 1);
  writer.add({"task", 0, {}}, [&](const Archive& archive) { chain->archive(archive); });
  const SavedChain saved = writer.commit().at(0);
  Measurements loaded;
  CheckpointReader(folder / "a.h5").load(saved, [&](const Archive& archive) {
    loaded.archive(archive.group("measurements"));
  });
  const PointResult result = point_from_json(point_json(estimate_directly(point, {&loaded}, {})));
  EXPECT_EQ(result.sweeps, (std::uint64_t{1} << 32) + 3);
  EXPECT_GT(result.moves.at("meson_step").attempts, 10 * result.sweeps);
  EXPECT_NEAR(*result.observables.at("condensate").mean, condensate, 1e-9);
}

TEST(Run, StopsWithAPartialResultAlsoWithoutADirectory) {
  RunOptions options{1, {}, {}};
  options.should_stop = [] { return true; };
  const Result result = run(
      Config::parse(
          R"({"model": "qed", "lattice": [2, 2], "beta": [0, 1], "mass": 1, "sweeps": 1e12, "thermalization": 0})"),
      options);
  EXPECT_TRUE(result.partial && result.points[0].partial && result.points[1].partial);
  EXPECT_TRUE(result.points[0].observables.contains("condensate"));
  EXPECT_THAT(result.points[1].warnings, testing::ElementsAre(testing::HasSubstr("Not measured yet")));
}

}  // namespace
}  // namespace mdp::internal
