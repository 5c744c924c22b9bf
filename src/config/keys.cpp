#include "config/keys.hpp"

#include <nlohmann/json.hpp>

#include "methods/schedule.hpp"

namespace mdp::internal {
namespace {

using Change = RunKey::Change;

constexpr double kMostSweeps = 1e15;

template <auto Member, class Type = std::uint64_t>
void set(const ConfigValue& value, Study& study) {
  study.*Member = value.json().get<Type>();
}

void read_seed(const ConfigValue& value, Study& study) {
  const Json& seed = value.json();
  study.seed = seed.is_number_unsigned() ? seed.get<std::uint64_t>()
                                         : static_cast<std::uint64_t>(seed.get<std::int64_t>());
}

void read_bins(const ConfigValue& value, Study& study) {
  value.json().get_to(study.bins);
  if (study.bins % 2 != 0) value.refuse("an even number");
}

void read_raised_from(const ConfigValue& value, Study& study) {
  if (!study.thermalization) value.refuse(R"(no such key without "thermalization")");
  study.thermalization_was_raised = true;
  if (value.json().is_number()) study.thermalization_raised_from = value.json().get<std::uint64_t>();
}

void read_start_from(const ConfigValue& value, Study& study) {
  value.json().get_to(study.start_from);
  if (study.start_from.empty()) value.refuse("the name of a directory");
}

RunKey configurations_key() {
  return {{"configurations", Values::whole(0, 1e9), "0", Scan::kNone,
           "How many to write for each point, evenly spaced and shared among the chains."},
          set<&Study::configurations>,
          Change::kGrowth};
}

}  // namespace

// clang-format off
const std::vector<RunKey>& general_keys() {
  static const std::vector<RunKey> keys = {
      {{kPoints, {Values::Kind::kPoints}, kNoDefault, Scan::kNone,
        "Keys that vary together. Each entry is crossed with the rest of the scan."},
       [](const ConfigValue&, Study&) {}, Change::kAny},
      {{"sweeps", Values::whole(1, kMostSweeps), kNoDefault, Scan::kNone,
        "Measured sweeps of each chain. Give this or seconds."},
       set<&Study::sweeps>, Change::kLength},
      {{"seconds", {Values::Kind::kTime, 1e-6, 1e9}, kNoDefault, Scan::kNone,
        "Wall-clock time for measuring each point. Give this or sweeps."},
       set<&Study::seconds, double>, Change::kLength},
      {{"precision", {Values::Kind::kErrors, 1e-12, 1}, kNoDefault, Scan::kNone,
        "Run until these relative errors are reached. Sweeps or seconds is then the most to spend."},
       set<&Study::precision, std::map<std::string, double>>, Change::kAny},
      {{"thermalization", Values::whole(0, kMostSweeps), kNoDefault, Scan::kNone,
        "Sweeps of each chain before measuring; by default a tenth of the run, or the model's least."},
       set<&Study::thermalization>, Change::kAny},
      {{kThermalizationAsFor, Values::whole(1, kMostSweeps), kNoDefault, Scan::kNone,
        "Take the default thermalization of a run of this many sweeps. An extended run records its first length here."},
       set<&Study::thermalization_as_for>, Change::kAny},
      {{kRaisedFrom, {Values::Kind::kWhole, 0, kMostSweeps, {"default"}}, kNoDefault, Scan::kNone,
        "Tune the moves for only this long. A run whose thermalization was raised records its first here."},
       read_raised_from, Change::kAny},
      {{"start_from", {Values::Kind::kText}, kNoDefault, Scan::kNone,
        "A run's directory, whose chains' last states start this run's."},
       read_start_from},
      {{"chains", Values::whole(1, 4096), "4", Scan::kNone,
        "Independent chains for each point."},
       set<&Study::chains, int>, Change::kGrowth},
      {{kLearningChains, Values::whole(1, 4096), kNoDefault, Scan::kNone,
        "Only this many chains pool the weights that they learn. A run that got more records its first number here."},
       set<&Study::learning_chains, int>, Change::kAny},
      {{"seed", {Values::Kind::kSeed}, kNoDefault, Scan::kNone,
        "Drawn, and recorded, when absent."},
       read_seed},
      {{"bins", Values::whole(256, 1e7), "256", Scan::kNone,
        "The most bins in a chain's time series; even. With more bins than sweeps, each sweep is kept."},
       read_bins},
      {{"label", {Values::Kind::kText}, kNoDefault, Scan::kNone,
        "Carried into results and reports."},
       set<&Study::label, std::string>, Change::kAny},
  };
  return keys;
}
// clang-format on

std::vector<RunKey> run_keys(const Model& model) {
  std::vector<RunKey> keys = method_keys(model);
  keys.insert(keys.end(), general_keys().begin(), general_keys().end());
  if (model.snapshot_bytes_per_site != nullptr)
    keys.insert(keys.end() - 1, configurations_key());  // before the label
  return keys;
}

std::vector<Key> all_keys(const Model& model) {
  std::vector<Key> keys(model.keys.begin(), model.keys.end());
  for (const Key& key : run_keys(model)) keys.push_back(key);
  return keys;
}

}  // namespace mdp::internal
