#include "models/continuous_time/worm_pass.hpp"

#include <limits>

#include "chain/method_options.hpp"
#include "core/point.hpp"
#include "models/continuous_time/flavours/flavour_worm.hpp"
#include "models/continuous_time/worm.hpp"
#include "quarks/measures/reweighted_observables.hpp"

namespace mdp::internal::continuous_time {
namespace {

constexpr double kStepsPerCell = 6;  // in a pass; about one for each event and each end of a cell
constexpr double kStepsPerCellInWalk =
    3;  // round trips per second are flat from 1.5 to 6, and learning is shorter
/// With more monomers the closed configurations are the better estimator at any mass.
constexpr std::int64_t kMostMeasuredOpen = 16;

}  // namespace

template <class Kind>
WormPass<Kind>::WormPass(typename Kind::Lines& lines, const Parameters& point, const Fugacity* fugacity,
                         Measurements& record)
    : lines_(lines),
      fugacity_(fugacity),
      record_(record),
      visits_both_phases_(MulticanonicalOption::is_chosen(point)),
      flavours_(point.flavours),
      mass_(point.mass),
      weight_per_monomer_(
          1 / std::max(4 * mass_ * mass_ * spacetime_volume(point), std::numeric_limits<double>::min())),
      weight_of_worm_(lines.colours() / (4 * point.temperature)),
      worm_(lines, point),
      count_(
          (visits_both_phases_ ? kStepsPerCellInWalk : kStepsPerCell) / flavours_ *
              static_cast<double>(volume_of(point) * lines.slabs()),
          2 + kStepsPerCell / (mass_ + 1 / std::sqrt(static_cast<double>(volume_of(point) * lines.slabs())))),
      condensate_(record.declare("condensate", Weighting::kSigned)),
      susceptibility_(record.declare("susceptibility", Weighting::kSigned)),
      first_hops_(record.declare_move("first_hop")),
      steps_(record.declare_move("meson_step")) {
  if (visits_both_phases_) count_.never_forget();
  if (asks_for(point, "correlator")) correlator_.emplace(lines, flavours_, record);
  if (flavours_ > 1) condensate_abs_ = &record.declare("condensate_abs", Weighting::kPlain);
  if (files_by_power(point)) by_power_.emplace();
}

template <class Kind>
bool WormPass<Kind>::is_measured_open(std::int64_t monomers) const {
  return monomers <= kMostMeasuredOpen &&
         static_cast<double>(monomers) * weight_per_monomer_ > weight_of_worm_;
}

template <class Kind>
void WormPass<Kind>::add_term(std::int64_t monomers, double weight) {
  condensate_sum_ += weight;
  susceptibility_sum_ += weight * static_cast<double>(monomers - 1);
}

template <class Kind>
std::int64_t WormPass<Kind>::run_worm(bool is_measuring, Stream& stream, Tally& tally) {
  const std::int64_t before = lines_.monomers();
  if (worm_.open(stream)) {
    ++tally.accepted;
    const std::int64_t others = lines_.monomers();
    double weight = 0;
    if (is_measuring && (correlator_ || by_power_)) {
      if (correlator_)
        correlator_->note_monomer(worm_.head(), worm_.head().pion_sign(), static_cast<int>(others - before),
                                  true);
      weight = worm_.close(stream, [&](const typename Kind::Head& head, std::int64_t ticks, double own) {
        if (correlator_) correlator_->visit(head, ticks, own);
        if (by_power_) by_power_->add(lines_.hops(), own);
      });
      if (correlator_)
        correlator_->note_monomer(worm_.head(), worm_.head().pion_sign(),
                                  static_cast<int>(lines_.monomers() - others), false);
    } else {
      weight = worm_.close(stream, [](const typename Kind::Head&, std::int64_t, double) {});
    }
    if (is_measured_open(others + 1)) add_term(others + 1, weight);
  }
  const std::int64_t monomers = lines_.monomers();
  if (!is_measured_open(monomers)) add_term(monomers, static_cast<double>(monomers) * weight_per_monomer_);
  steps_.attempts += worm_.steps();
  steps_.accepted += worm_.jumps();
  return 1 + worm_.steps();
}

template <class Kind>
void WormPass<Kind>::attempt(Phase phase, Stream& stream, Tally& tally) {
  const bool had_hops = lines_.hops() > 0;
  const bool is_measuring = phase == Phase::kMeasuring;
  condensate_sum_ = susceptibility_sum_ = 0;
  if (correlator_ && is_measuring) correlator_->begin_pass();
  const std::int64_t worms = count_.run(phase, [&] { return run_worm(is_measuring, stream, tally); });
  tally.attempts += worms;
  if (!had_hops) {
    ++first_hops_.attempts;
    first_hops_.accepted += lines_.hops() > 0 ? 1 : 0;
  }
  // A separation weight that was tuned in dense matter would not suit the vacuum.
  if (!is_measuring && !visits_both_phases_) worm_.tune();
  if (!is_measuring) return;
  const auto count = static_cast<double>(worms);
  const int sign = sign_beside(fugacity_, lines_.sign());
  const double condensate = 2 * mass_ * condensate_sum_ / count / flavours_;
  condensate_.add(sign * condensate, sign);
  if (condensate_abs_ != nullptr) condensate_abs_->add(condensate);
  susceptibility_.add(sign * susceptibility_sum_ / count, sign);
  if (correlator_) correlator_->end_pass(worms, sign);
  if (by_power_) file_open_worms(*by_power_, sign / count, record_);
}

template <class Kind>
void WormPass<Kind>::stir(Stream& stream) {
  Tally uncounted;
  for (std::int64_t left = count_.worms(); left > 0; --left) run_worm(false, stream, uncounted);
}

template <class Kind>
void WormPass<Kind>::archive(const Archive& archive) {
  worm_.archive(archive);
  count_.archive(archive.group("pace"));
}

template class WormPass<Worm>;
template class WormPass<FlavourWorm>;

}  // namespace mdp::internal::continuous_time
