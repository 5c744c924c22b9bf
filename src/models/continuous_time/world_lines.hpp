#pragma once

#include <vector>

#include "models/continuous_time/history.hpp"
#include "models/continuous_time/line_cells.hpp"

namespace mdp::internal::continuous_time {

/// The lines of one flavour. A site's level is S^z + N/2, which a hop or a monomer changes by one. A site
/// with a baryon has no events, and its level means nothing.
class WorldLines final : public LineCells {
 public:
  /// Without any event, and with that baryon number on every site. Spins have levels as near N/2 as can be.
  WorldLines(const Torus& space, const Parameters& point, int baryon);

  [[nodiscard]] static int sign() { return 1; }

  [[nodiscard]] std::int64_t twice_charge() const override;
  [[nodiscard]] int change_at(Event before, Event event) const override {
    return event.level() - before.level();
  }

  [[nodiscard]] bool has_hops(Site site) const;
  /// A monomer, at a time that is counted in slabs.
  struct Flip {
    double slabs;
    int change;
  };
  /// Replaces all that a site without hops holds. The flips are in order.
  void set_line(Site site, int baryon, int level, const std::vector<Flip>& flips);

  /// Both are in the basis of S^z.
  void write_to(History& history) const;
  void assign(const History& history);

  [[nodiscard]] Configuration::WorldLines listed() const;
  /// Throws unless the levels fit the events, and the cells are sound.
  void check() const;
  void archive(const Archive& archive);

 private:
  /// Sets each slab's first level and each event's, which hold their change plus 1 until then.
  void close_line(Site site);
};

}  // namespace mdp::internal::continuous_time
