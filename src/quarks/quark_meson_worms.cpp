#include "quarks/quark_meson_worms.hpp"

#include "core/point.hpp"
#include "quarks/baryons/onset.hpp"

namespace mdp::internal {
namespace {

OpenUpdates open_updates_for(const Parameters& point) {
  if (point.beta > 0) return OpenUpdates::kMovesSources;
  const Group& group = point.group;
  return group.special && group.colours == 1 ? OpenUpdates::kAroundSources : OpenUpdates::kNone;
}

RareMesons::Missed lines_missed_at(const Parameters& point) {
  if (!may_miss_lines(point)) return {false, false};
  return {.loops = point.beta > 0 || (point.group.special && lines_can_change(point, point.mu))};
}

}  // namespace

QuarkMesonWorms::QuarkMesonWorms(const Parameters& point, LoopsAndFlux& loops, int turns,
                                 Measurements& record)
    : MesonWorms(loops, loops.baryons.covering(), point.mass, point.gamma, open_updates_for(point), record, 1,
                 lines_missed_at(point)),
      around_(loops),
      baryons_(loops.baryons) {
  if (asks_for(point, "correlator")) correlator_.emplace(baryons_.covering(), record);
  if (files_by_power(point)) powers_.emplace(baryons_.covering(), point, record);
  if (baryons_.sectors() != nullptr) mesons.never_forget();
  mesons.split(turns);
}

void QuarkMesonWorms::attempt(Phase phase, Stream& stream, Tally& tally) {
  const bool is_measuring = phase == Phase::kMeasuring;
  const bool files_powers = powers_ && is_measuring;
  if (files_powers)
    mesons.tally_by_power(powers_->file(baryons_.sign(), baryons_.baryon_number()), powers_->tally());
  around_.correlator = correlator_ && is_measuring ? &*correlator_ : nullptr;
  run(phase, stream, tally, around_.correlator);
  if (files_powers) powers_->file_worms(baryons_.sign(), static_cast<std::int64_t>(mesons.worms().attempts));
}

}  // namespace mdp::internal
