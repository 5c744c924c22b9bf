#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>

#include "core/stream.hpp"
#include "core/torus.hpp"
#include "quarks/covering.hpp"
#include "quarks/mesons/compact_covering.hpp"
#include "quarks/mesons/power_tally.hpp"
#include "quarks/mesons/separation_weight.hpp"
#include "quarks/mesons/worm_sites.hpp"

namespace mdp::internal {

/// The directed worm that moves monomers and dimers past fixed loops.
///
/// While it is open, one slot at its head is a source ψ̄ψ, and the covering counts that slot as a monomer. The
/// open configurations have the weight w of ⟨ψ̄ψ⟩/2m, which stays finite at m = 0. With Λ = Σ γ^(2t) + (2m)²,
/// summed over a site's links, a step does one of two things:
///  - with probability (2m)²/Λ the source becomes a monomer, and the worm closes;
///  - with probability γ^(2t)/Λ it raises a link, to k dimers. The far site then gives up one of its other
///    N + 1 − k slots. A dimer moves the head on, and a monomer closes the worm.
/// Raising the link divides w by k (N + 1 − k)/γ^(2t), so the flow through the far site is proportional to
/// k k′, where k′ counts the slots like the one given up. That is symmetric: detailed balance. The two ways
/// of closing are the reverses of the two ways of opening. A step onto a frozen link, or that draws one of
/// its slots, changes nothing; the other slots of its site have the same weights as anywhere.
///
/// If an opening at a dimer is accepted only with probability q, the open configurations have q times that
/// weight, and (2m)²/q takes the place of (2m)². A small q makes the worm trade its head for monomers more
/// often, which is all that changes their number.
class MesonWorm {
 public:
  static constexpr std::int64_t kUntilClosed = std::numeric_limits<std::int64_t>::max();

  /// A SeparationWeight needs m = 0, and that nothing else moves the head or the tail.
  MesonWorm(Covering& covering, double mass, double gamma, bool weighs_separation);

  /// For a closed worm: from now on the caller accepts openings at dimers with that probability q, and draws
  /// its starts from that share of the sites. Both are 1 at first.
  void set_openings(double dimer_acceptance, double share_of_sites);
  /// The q that makes closing about as likely as absorbing, if that share of the slots hold monomers.
  [[nodiscard]] double best_dimer_acceptance(double density) const;
  /// The attempts to open that lead to as many steps as one does at q = 1.
  [[nodiscard]] double attempts_per_worm() const { return attempts_per_worm_; }
  /// Of a step.
  [[nodiscard]] double closing_probability() const { return closing_probability_; }
  [[nodiscard]] double hop_probability() const { return hop_probability_; }

  /// Picks a slot of a uniformly random site. A monomer becomes the head; a dimer is removed, and leaves a
  /// monomer at this end and the head at the other. A site on a loop opens nothing.
  void open(Site start, Stream& stream) { open(start, stream.below(covering_.colours())); }
  /// The same for a given slot. Those of dimers come first.
  void open(Site start, int slot);

  /// Takes steps until the worm closes, but at most `limit`. Returns their weight: summed over one worm, its
  /// mean is the condensate over 2m, and so the susceptibility at m = 0.
  double advance(Stream& stream, std::int64_t limit = kUntilClosed) {
    if (!open_) return 0;
    return weight_per_step_ * (this->*walk_)(stream, limit);
  }

  /// For a closed worm with a SeparationWeight. It keeps count of the power of γ, for as long as nothing else
  /// moves.
  void tally_by_power(std::int64_t power, PowerTally& tally);

  /// Whether the lattice outgrows the cache.
  [[nodiscard]] bool is_large() const { return is_large_; }
  /// Until unpack(), worms run on a compact copy, and nothing else may use the covering's sites. Returns that
  /// copy, or null if the covering has none and the worms go on as before.
  const CompactCovering* pack();
  void unpack();

  [[nodiscard]] bool is_open() const { return open_; }
  /// Another move may carry the head to a monomer of the same sublattice, unless its separation is weighted.
  Site& head() { return head_; }
  [[nodiscard]] Site head() const { return head_; }
  /// Where the monomer was, if the worm has closed by meeting one.
  [[nodiscard]] Site absorbed() const { return absorbed_; }
  /// Steps, and those of them that changed the covering, since the worm opened.
  [[nodiscard]] std::int64_t steps() const { return steps_; }
  [[nodiscard]] std::int64_t moves() const { return steps_ - refused_; }
  /// Summed over those steps: the probability that a hop to a random neighbour would absorb a monomer.
  [[nodiscard]] double absorption() const { return absorption_ / (temporal_weight_ + spatial_weight_); }
  /// Not with a SeparationWeight.
  void track_absorption(bool tracks);

  /// For thermalization only.
  void tune();
  /// For a closed worm.
  void archive(const Archive& archive);

 private:
  /// What a walk keeps count of. Powers of γ come with the separation.
  enum class Tracks { kSteps, kAbsorption, kSeparation, kPowers };
  using Walk = double (MesonWorm::*)(Stream&, std::int64_t);

  template <class Code, bool LooksAhead, Tracks Tracked>
  double walk(Stream& shared_stream, std::int64_t limit);
  template <Tracks Tracked>
  [[nodiscard]] Walk walk_that_tracks() const;
  void choose_walk();
  template <class Code>
  WormSites<Code> sites_in();
  /// Σ γ^(2t) over the head's links, times the probability that a hop there absorbs a monomer.
  template <class Code>
  [[nodiscard]] double absorption_around(Site head, WormSites<Code> sites) const;
  [[nodiscard]] int power_of(Direction dimer) const {
    return axis_of(dimer) == covering_.torus().time_axis() ? 2 : 0;
  }

  Covering& covering_;
  double temporal_weight_;  // the three terms of Λ at q = 1
  double spatial_weight_;
  double monomer_weight_;
  double weight_per_step_ = 0;  // N/(qΛ), times the share of the sites
  double attempts_per_worm_ = 1;
  double closing_probability_ = 0;
  double hop_probability_ = 0;
  // Of a random word: up to the first threshold a temporal hop, up to the second a spatial one.
  std::uint64_t temporal_threshold_ = 0;
  std::uint64_t hop_threshold_ = 0;
  // N − k and its inverse for k slots, and 0 for the counts that flag a loop or a frozen link.
  std::array<double, 256> monomers_beside_{};
  std::array<double, 256> share_beside_{};
  std::optional<SeparationWeight> separation_;
  bool is_large_;
  bool tracks_absorption_ = false;
  bool is_packed_ = false;
  CompactCovering compact_;
  Walk walk_ = nullptr;

  bool open_ = false;
  Site head_;
  Site absorbed_;
  Site displacement_;  // of the head from the tail
  std::int64_t steps_ = 0;
  std::int64_t refused_ = 0;
  double absorption_ = 0;
  PowerTally* tally_ = nullptr;
  std::int64_t power_ = 0;
};

}  // namespace mdp::internal
