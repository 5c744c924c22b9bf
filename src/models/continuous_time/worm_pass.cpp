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
WormPass<Kind>::WormPass(typename Kind::Lines& lines, const Parameters& point, WormFiling filing,
                         Measurements& record)
    : lines_(lines),
      filing_(std::move(filing)),
      record_(record),
      visits_both_phases_(MulticanonicalOption::is_chosen(point)),
      flavours_(point.flavours),
      mass_(point.mass),
      weight_per_monomer_(
          1 / std::max(4 * mass_ * mass_ * spacetime_volume(point), std::numeric_limits<double>::min())),
      weight_of_worm_(lines.colours() / (4 * point.temperature)),
      worm_(lines, point, filing_.fugacity),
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
void WormPass<Kind>::add_term(std::int64_t monomers, WormWeight weight) {
  condensate_sum_.plain += weight.plain;
  condensate_sum_.with_sign += weight.with_sign;
  susceptibility_sum_ += weight.with_sign * static_cast<double>(monomers - 1);
}

template <class Kind>
void WormPass<Kind>::run_worm(bool is_measuring, Stream& stream, Tally& tally) {
  const std::int64_t before = lines_.monomers();
  if (!worm_.open(stream)) return;
  ++tally.accepted;
  const std::int64_t others = lines_.monomers();
  const auto note_monomer = [&](std::int64_t added, bool is_opening) {
    if (correlator_)
      correlator_->note_monomer(worm_.head(), worm_.head().pion_sign(), static_cast<int>(added), is_opening);
  };
  WormWeight weight;
  if (is_measuring && (correlator_ || by_power_)) {
    note_monomer(others - before, true);
    weight = worm_.close(stream, [&](const typename Kind::Head& head, std::int64_t ticks, double own) {
      if (correlator_) correlator_->visit(head, ticks, own);
      if (by_power_) by_power_->add(lines_.hops(), own);
    });
    note_monomer(lines_.monomers() - others, false);
  } else {
    weight = worm_.close(stream, [](const typename Kind::Head&, std::int64_t, double) {});
  }
  if (is_measuring && is_measured_open(others + 1)) add_term(others + 1, weight);
}

template <class Kind>
void WormPass<Kind>::measure_closed() {
  const std::int64_t monomers = lines_.monomers();
  const double sign = sign_beside(filing_.fugacity, lines_.sign());
  const double weight = static_cast<double>(monomers) * weight_per_monomer_;
  if (!is_measured_open(monomers)) add_term(monomers, {weight, sign * weight});
  signs_ += sign;
  ++states_;
}

template <class Kind>
void WormPass<Kind>::report() {
  const auto count = static_cast<double>(count_.worms());
  const double signs = std::exchange(signs_, 0) / count;
  const WormWeight sum = std::exchange(condensate_sum_, {});
  condensate_.add(2 * mass_ * sum.with_sign / count / flavours_, signs);
  if (condensate_abs_ != nullptr)
    condensate_abs_->add(2 * mass_ * sum.plain / count / flavours_, states_ / count);
  states_ = 0;
  susceptibility_.add(std::exchange(susceptibility_sum_, 0) / count, signs);
  if (correlator_) correlator_->report(count_.worms(), signs);
  if (by_power_) file_open_worms(*by_power_, 1 / count, record_);
}

template <class Kind>
void WormPass<Kind>::attempt(Phase phase, Stream& stream, Tally& tally) {
  const bool had_hops = lines_.hops() > 0;
  const bool is_measuring = phase == Phase::kMeasuring;
  if (correlator_ && is_measuring) correlator_->begin_pass();
  tally.attempts += count_.run(phase, [&] {
    filing_.run(
        is_measuring, [&] { run_worm(is_measuring, stream, tally); }, [&] { report(); });
    if (is_measuring) measure_closed();
    steps_.attempts += worm_.steps();
    steps_.accepted += worm_.jumps();
    return 1 + worm_.steps();
  });
  if (!had_hops) {
    ++first_hops_.attempts;
    first_hops_.accepted += lines_.hops() > 0 ? 1 : 0;
  }
  if (is_measuring) return report();
  // A separation weight that was tuned in dense matter would not suit the vacuum.
  if (!visits_both_phases_) worm_.tune();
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
