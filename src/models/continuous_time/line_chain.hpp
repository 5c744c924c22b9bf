#pragma once

#include <cmath>
#include <optional>

#include "chain/chain.hpp"
#include "models/continuous_time/baryon_pairs.hpp"
#include "models/continuous_time/measures.hpp"
#include "quarks/measures/charge_density.hpp"
#include "quarks/multicanonical/sector_walk.hpp"

namespace mdp::internal::continuous_time {

/// What the chains of one flavour and of two share: their lines, their walk in the baryon number if they have
/// one, and the estimators of closed lines.
template <class Lines>
class LineChain : public Chain {
 public:
  [[nodiscard]] Snapshot snapshot() const override {
    Snapshot snapshot;
    snapshot.lattice = torus().extents();
    snapshot.sign = lines.sign();
    snapshot.world_lines = lines.listed();
    return snapshot;
  }

  void check() const override { lines.check(); }

  [[nodiscard]] std::vector<double> lessons() const override {
    return walk ? walk->weights.lessons() : std::vector<double>();
  }
  void adopt(std::span<const double> lessons) override {
    if (walk) walk->weights.adopt(lessons);
  }

 protected:
  LineChain(const Parameters& point, int index, Stream seeded)
      : Chain(point.lattice, seeded, [this] { return sign_beside(fugacity.get(), lines.sign()); }),
        lines(torus(), point, first_baryon(point, index)) {
    if (MulticanonicalOption::is_chosen(point)) walk.emplace(point, [this] { return lines.baryon_number(); });
  }

  SectorWeights* sectors() { return walk ? &walk->weights : nullptr; }
  [[nodiscard]] std::function<double()> baryon_density() const {
    return
        [this] { return static_cast<double>(lines.baryon_number()) / static_cast<double>(torus().volume()); };
  }

  void add_line_measures(const Parameters& point) {
    const When measured = When::kMeasuredPass;
    const Pass::Sign sign = [this] { return sign_beside(fugacity.get(), lines.sign()); };
    pass().template add_measure<PlainMean>(
        measured, "sign", [sign] { return sign(); }, record());
    pass().template add_measure<Energy>(measured, lines, point, record());
    pass().template add_measure<BaryonSites>(measured, lines, point, record());
    const double unit = point.group.special ? 1 / static_cast<double>(torus().volume()) : 0;
    if (!walk)
      pass()
          .template add_measure<ChargeDensity>(measured, "baryon", unit, baryon_density(), record())
          .turn_by(baryon_angle(point), record());
    const Currents* currents = nullptr;
    if (asks_for(point, "helicity") && point.mass == 0)
      currents = &pass().template add_measure<Currents>(measured, lines, point, record());
    if (files_by_power(point))
      pass().template add_measure<TemperaturePowers>(measured, lines, currents, record());
    if (asks_for(point, kNuclearPotential))
      pass().template add_measure<BaryonPairs>(measured, lines, point, record());
    if (asks_for(point, kReweighting) && !fugacity)
      pass().add_step(When::kMeasuredSweep, [this](Phase) {
        record().samples().offer([this] { return sample_of(lines, lines.sign()); });
      });
  }

  /// Of all that has been measured at the present baryon number: under it, or with its phase of an imaginary
  /// μ.
  void add_filing(const Parameters& point) {
    if (walk) walk->add_filing(pass(), record(), 1, fugacity.get());
    if (baryon_angle(point) == 0) return;
    pass().add_step(When::kMeasuredPass, [this, angle = baryon_angle(point)](Phase) {
      record().file_under({.phase = std::cos(angle * static_cast<double>(lines.baryon_number()))});
    });
  }

  Lines lines;
  std::optional<SectorWalk> walk;      ///< if it is multicanonical
  std::unique_ptr<Fugacity> fugacity;  ///< if it serves an expansion

 private:
  static int first_baryon(const Parameters& point, int index) {
    if (!point.group.special || !starts_full(point, index)) return 0;
    return !MulticanonicalOption::is_chosen(point) && point.mu < 0 ? -point.flavours : point.flavours;
  }

  void archive_fields(const Archive& archive) override {
    lines.archive(archive.group("lines"));
    if (walk) walk->weights.archive(archive.group("weights"));
    if (fugacity && archive.is_loading()) fugacity->recount();
  }
};

}  // namespace mdp::internal::continuous_time
