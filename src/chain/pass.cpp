#include "chain/pass.hpp"

namespace mdp::internal {

struct Pass::StepTurn final : Turn {
  explicit StepTurn(std::function<void(Phase)> listed) : step(std::move(listed)) {}
  void take(Phase phase, Stream& /*stream*/) override { step(phase); }

  std::function<void(Phase)> step;
};

void Pass::add_step(When when, std::function<void(Phase)> step) {
  add(when, std::make_unique<StepTurn>(std::move(step)));
}

void Pass::add(When when, std::unique_ptr<Turn> turn) {
  if (when == When::kEveryPass) thermalizing_.push_back(turn.get());
  (when == When::kMeasuredSweep ? after_sweep_ : measuring_).push_back(turn.get());
  turns_.push_back(std::move(turn));
}

void Pass::repeat(int times, const std::function<void()>& list) {
  const std::size_t first_thermalizing = thermalizing_.size();
  const std::size_t first_measuring = measuring_.size();
  list();
  const auto repeat_from = [&](std::size_t first, std::vector<Turn*>& turns) {
    const std::vector<Turn*> listed(turns.begin() + static_cast<std::ptrdiff_t>(first), turns.end());
    for (int i = 1; i < times; ++i) turns.insert(turns.end(), listed.begin(), listed.end());
  };
  repeat_from(first_thermalizing, thermalizing_);
  repeat_from(first_measuring, measuring_);
}

MoveCount& Pass::count_of(const MoveEntry& entry) {
  return entry.name.empty() ? unnamed_ : record_.declare_move(entry.name);
}

void Pass::archive(const Archive& archive) {
  for (const std::unique_ptr<Turn>& turn : turns_) turn->archive(archive);
}

void Pass::archive_move(Move& move, MoveEntry& entry, const Archive& archive) {
  const std::string& group = entry.saved_as.empty() ? entry.name : entry.saved_as;
  // An older release, or other couplings, may have done without it.
  if (archive.lacks_group(group)) return;
  move.archive(archive.group(group));
  entry.rate.archive(archive.group(group));
}

}  // namespace mdp::internal
